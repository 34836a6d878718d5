"""Synthesised sounds, as samples from -1 to 1."""

import numpy as np

from simsoccer.core.senses import Sound

RATE = 16_000


def times(seconds, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def tone(pitches, rate=RATE, harmonics=(1,)):
    """`pitches` has one for each sample."""
    phase = 2 * np.pi * np.cumsum(pitches) / rate
    return sum(a * np.sin(n * phase) * (n * pitches < rate / 2) for n, a in enumerate(harmonics, 1))


def pea_whistle(seconds=0.5, pitch=2900, rate=RATE):
    """The pea trills its pitch and its level, and the pitch rises with the breath."""
    t = times(seconds, rate)
    trill = np.sin(2 * np.pi * 37 * t)
    return (0.75 + 0.25 * trill) * tone(pitch + 90 * trill - 150 * np.exp(-t / 0.04), rate, (1, 0.1))


def pealess_whistle(seconds=0.5):
    t = times(seconds)
    breath = 1 + 0.006 * np.sin(2 * np.pi * 3 * t) - 0.02 * np.exp(-t / 0.05)
    return 0.5 * tone(3700 * breath) + 0.4 * tone(3950 * breath)


def scene(seconds, *parts, rate=RATE, hiss=0.003, seed=0):
    """Each part is a time and samples, which are played at a tenth of full scale."""
    samples = hiss * np.random.default_rng(seed).standard_normal(round(seconds * rate))
    for start, part in parts:
        room = samples[round(start * rate) :][: len(part)]
        room += 0.1 * part[: len(room)]
    return samples


def buffer(samples, rate=RATE):
    channels = 1 if samples.ndim == 1 else samples.shape[1]
    return Sound(rate, channels, np.round(samples * 32767).astype("<i2").tobytes())
