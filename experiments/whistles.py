"""Score the whistle's detector on labelled clips, as they are and made harder.

    python experiments/whistles.py FOLDER

FOLDER holds WAV files and labels.csv, with the columns file and class. A clip of the class `whistle` holds
one blast, and one of `none` holds no whistle. Other classes are counted, and may go either way.
"""

import argparse
import csv
import io
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.signal import resample_poly

from simsoccer.agents.hearing.whistle import WhistleDetector
from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text
from simsoccer.core.senses import Sound
from simsoccer.tools.wav import open_wav

RATE = 48_000  # at which clips are mixed and joined


def read_clips(folder):
    """By class: each clip's name, rate and samples."""
    rows, clips = csv.DictReader(io.StringIO(read_text(folder / "labels.csv"))), defaultdict(list)
    for row in rows:
        if not (row.get("file") and row.get("class")):
            raise InputError(f"{folder / 'labels.csv'}, line {rows.line_num}: give the columns file,class.")
        wav = open_wav(folder / row["file"].strip())
        clips[row["class"].strip().lower()].append((row["file"], wav.rate, np.vstack(list(wav.pieces()))))
    if not (clips["whistle"] and clips["none"]):
        raise InputError(f"{folder / 'labels.csv'} needs clips of both classes, whistle and none.")
    return clips


def buffer(rate, samples):
    data = np.clip(np.round(samples * 32768), -32768, 32767).astype("<i2").tobytes()
    return Sound(rate, samples.shape[1], data)


def blasts(rate, samples):
    """As a robot would get them, in 16 bits."""
    return WhistleDetector(rate, samples.shape[1]).hear(buffer(rate, samples))


def resampled(new):
    return lambda rate, samples: (new, resample_poly(samples, new, rate))


CHANGES = {
    "as they are": lambda rate, samples: (rate, samples),
    **{f"at {rate} Hz": resampled(rate) for rate in (8_000, 11_025, 22_050, 44_100, 48_000, 96_000)},
    "20 dB quieter": lambda rate, samples: (rate, samples / 10),
    "40 dB quieter": lambda rate, samples: (rate, samples / 100),
    "20 dB louder, clipped": lambda rate, samples: (rate, samples * 10),
    "beside a dead channel": lambda rate, samples: (rate, np.hstack([0 * samples[:, :1], samples])),
}


def mixed(clip, noise, decibels):
    """With the noise's power that far above the clip's, each over its whole length."""
    noise = np.resize(noise, clip.shape)
    both = clip + noise * clip.std() / noise.std() * 10 ** (decibels / 20)
    return both / max(1.0, abs(both).max())


def report(name, found):
    counts = (f"{kind} {sum(map(bool, each))} of {len(each)}" for kind, each in found.items())
    twice = sum(len(each) > 1 for each in found["whistle"])
    print(f"{name:24}{', '.join(counts)}; {twice} told twice")


def measure(clips):
    for name, change in CHANGES.items():
        report(name, {kind: [blasts(*change(*clip[1:])) for clip in clips[kind]] for kind in clips})
    for kind, wanted in (("whistle", 1), ("none", 0)):
        for name, rate, samples in clips[kind]:
            if len(found := blasts(rate, samples)) != wanted:
                print(f"  wrong: {name} gives {[round(each.onset, 2) for each in found]}")

    mono = {kind: [resample_poly(x[:, :1], RATE, rate) for _, rate, x in clips[kind]] for kind in clips}
    for decibels in (-10, 0):
        found = {
            kind: [
                blasts(RATE, mixed(clip, noise, decibels))
                for clip in mono[kind]
                for noise in mono["none"]
                if noise is not clip
            ]
            for kind in ("whistle", "none")
        }
        report(f"with noise at {decibels} dB", found)

    joined = np.tile(np.vstack(mono["whistle"] + mono["none"]), 4)
    buffers = [buffer(RATE, part) for part in np.array_split(joined, len(joined) * 30 // RATE)]
    detector, start = WhistleDetector(RATE, 4), time.process_time()
    found = [blast for each in buffers for blast in detector.hear(each)]
    cost = (time.process_time() - start) / len(buffers)
    delays = [each.recognised - each.onset for each in found] or [np.nan]
    print(f"Joined into one stream: {len(found)} blasts of {len(mono['whistle'])}", end=", ")
    print(f"each told {min(delays):.2f} to {max(delays):.2f} s after its onset")
    print(f"Four channels at {RATE} Hz: {cost * 1000:.2f} ms of CPU for a buffer of 33 ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    try:
        measure(read_clips(parser.parse_args().folder))
    except InputError as error:
        sys.exit(f"Error: {error}")
