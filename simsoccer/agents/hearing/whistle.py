"""Hear a referee's whistle: a new, narrow, high tone that lasts, wavers, and is no other sound's overtone."""

from collections import deque
from dataclasses import dataclass, field
from math import ceil, inf, log, log10, sqrt
from typing import NamedTuple

import numpy as np

from simsoccer.agents.hearing.params import WhistleDetectorParams
from simsoccer.agents.hearing.spectrum import Background, Floats, Spectrogram
from simsoccer.core.errors import InputError
from simsoccer.core.senses import Sound

RATES = (8_000, 384_000)  # samples a second
_CORE = 2  # bins of about 31 Hz on each side of a pitch, which count as the tone itself
_NEAR, _FAR = 10, 22  # bins from a pitch to the ends of its flanks. A pea's trill spreads nearly that near.
_STEP = 350.0  # Hz by which the pitch may jump, as between the chambers of a pealess whistle
_SWEEP, _ONE_WAY = 100.0, 0.9  # Hz, and the share of all its movement, by which a sweep gets on
_UNDERTONES = 0.3  # of the pitch: from here up, which takes in the fundamental under a third harmonic
_JITTER = 1.5  # bins by which noise as strong as a tone spreads its measured pitch
_FADED = 10 ** (-15 / 10)  # of a blast's greatest power; less is the hall's echo
_MASKED = 0.5  # s for which a louder noise may hide a blast that goes on
_SILENCE = 1e-20  # of full scale's power
# Each harmonic below an overtone of each order. Under the 20th, those of a man's voice begin to merge.
_HARMONIC, _ORDER = np.array([(n, order) for order in range(2, 21) for n in range(1, order)]).T
_COMB = (_HARMONIC + np.array([[0.0], [-0.5], [0.5]])) / _ORDER  # of the pitch: each, and the dips beside it
_TOOTH = 4.0  # times the power in both dips, from which a harmonic counts as present
_LONE_TOOTH = 30.0  # the same for one alone, which noise would often fake
_FAINT = 0.01  # of the overtone's power; less does not count


class Blast(NamedTuple):
    onset: float  # s from the first sample
    recognised: float  # s, likewise
    pitch: float  # Hz
    level: float  # dB, on the scale that `full_scale` sets


class _Tone(NamedTuple):
    """What may be a whistle, in one spectrum."""

    time: float  # s, of the window's middle
    pitch: float  # Hz
    jitter: float  # Hz of the pitch's spread that noise explains
    power: float
    harmonic: bool  # It seems an overtone, as noise makes a whistle seem now and then.


@dataclass(slots=True)
class _Track:
    """Tones that follow one another at about one pitch."""

    onset: float
    tones: deque[_Tone] = field(default_factory=deque)


@dataclass(slots=True)
class _Sounding:
    """The blast last told, which is followed so that neither its rest nor its echo is told again."""

    bins: slice
    loudest: float
    loud_at: float
    tone_at: float
    trough: float = inf  # the least power since it ended


def _is_harmonic(pitch: float, power: Floats, floor: Floats) -> bool:
    """Whether half of some fundamental's harmonics below `pitch`, in bins, stand out above `floor`."""
    bins = np.rint(pitch * _COMB).astype(int)
    teeth, below, above = power[bins]
    teeth *= teeth > np.maximum(floor[bins[0]], _FAINT * power[round(pitch)])
    dips = np.maximum(below, above)
    present, plain = (np.bincount(_ORDER, teeth > ratio * dips) for ratio in (_TOOTH, _LONE_TOOTH))
    enough = 2 * present >= np.arange(len(present)) - 1
    return bool((enough & ((present > 1) | (plain > 0))).any())


def _sweeps(pitches: list[float]) -> bool:
    """A siren's pitch runs one way. A whistle's does so only while the breath builds up."""
    steps = np.diff(pitches)
    return bool(abs(steps.sum()) > max(_SWEEP, _ONE_WAY * abs(steps).sum()))


class WhistleDetector:
    """For one stream of samples. It finds the same blasts however the stream is cut into buffers."""

    def __init__(self, rate: int, channels: int = 1, params: WhistleDetectorParams | None = None) -> None:
        if not RATES[0] <= rate <= RATES[1] or channels < 1:
            raise InputError(
                f"no whistle can be heard in {channels} channels at {rate} samples a second. "
                f"Give at least one channel, at {RATES[0]} to {RATES[1]}."
            )
        self.rate, self.channels = rate, channels
        self._params = params = params or WhistleDetectorParams()
        self._spectrogram = spectrogram = Spectrogram(rate, channels, params.highest + 32 * (_FAR + 1))
        self._background = Background(spectrogram.bins)
        width, bins = spectrogram.bin_width, np.arange(spectrogram.bins)
        self._low, self._high = ceil(params.lowest / width), min(int(params.highest / width), len(bins) - 2)
        # Each bin's core, lower flank and upper flank. Where the spectrum ends, the lower serves for both.
        below = np.array([bins - _FAR, bins - _NEAR + 1])
        above = np.where(bins + _NEAR + 2 * _CORE < len(bins), [bins + _NEAR, bins + _FAR + 1], below)
        spans = np.stack([np.array([bins - _CORE, bins + _CORE + 1]), below, above], axis=1)
        self._starts, self._ends = spans.clip(0, len(bins))
        self._weights = 1 / np.maximum(self._ends - self._starts, 1)
        self._prominence, self._rise = 10 ** (params.prominence / 10), 10 ** (params.rise / 10)
        self._undertone = 10 ** (params.undertone / 10)
        self._needed = round(params.duration / spectrogram.hop)
        self._previous, self._sums = np.zeros(len(bins)), np.zeros(len(bins) + 1)
        self._spectra, self._odd_bytes = 0, b""
        self._track: _Track | None = None
        self._sounding: _Sounding | None = None

    def hear(self, sound: Sound) -> list[Blast]:
        """The blasts that are recognised in a microphone buffer, which has the stream's rate and channels."""
        data = self._odd_bytes + sound.data
        whole = len(data) - len(data) % (2 * self.channels)
        self._odd_bytes = data[whole:]
        return self.feed(np.frombuffer(data, "<i2", whole // 2) / 32768)

    def feed(self, samples: Floats) -> list[Blast]:
        """The same for samples from -1 to 1, interleaved or with a column for each channel."""
        spectra = self._spectrogram.feed(np.reshape(samples, (-1, self.channels)))
        return [blast for power in spectra if (blast := self._step(power)) is not None]

    def _step(self, power: Floats) -> Blast | None:
        self._spectra += 1
        now = self._spectra * self._spectrogram.hop
        smooth, self._previous = (power + self._previous) / 2, power
        np.cumsum(smooth, out=self._sums[1:])
        means = (self._sums[self._ends] - self._sums[self._starts]) * self._weights
        tone = self._find_tone(now, power, means[0], np.maximum(means[1], means[2]))
        self._background.add(means[0])
        if self._sounding is not None and self._goes_on(self._sounding, now, means[0], tone):
            return None
        return None if tone is None else self._extend(tone)

    def _find_tone(self, now: float, power: Floats, core: Floats, flanks: Floats) -> _Tone | None:
        background, width = self._background.power, self._spectrogram.bin_width
        lines = core - np.maximum(flanks, background)  # the power that is both narrow and new
        at = self._low + int(lines[self._low : self._high + 1].argmax())
        if core[at] <= max(self._prominence * flanks[at], self._rise * background[at], _SILENCE):
            return None
        if lines[at - _NEAR - _CORE : at + _NEAR + _CORE].max() > lines[at]:
            return None  # the skirt of a tone outside the range
        if lines[int(_UNDERTONES * at) : at - _NEAR - _CORE].max() > self._undertone * lines[at]:
            return None
        peak = at - _CORE + int(power[at - _CORE : min(at + _CORE + 1, len(power) - 1)].argmax())
        left, top, right = (log(each + _SILENCE) for each in power[peak - 1 : peak + 2].tolist())
        bend = 2 * top - left - right  # of a parabola through the three, whose vertex is the pitch
        pitch = peak + ((right - left) / (2 * bend) if top > max(left, right) else 0.0)
        harmonic = _is_harmonic(pitch, power, self._rise * background)
        jitter = _JITTER * sqrt(flanks[at] / (power[peak] + _SILENCE))
        whole = power[at - _NEAR : at + _NEAR + 1].sum()
        return _Tone(now, pitch * width, jitter * width, float(whole), harmonic)

    def _goes_on(self, blast: _Sounding, now: float, core: Floats, tone: _Tone | None) -> bool:
        """Whether this spectrum belongs to the blast last told."""
        power, gap, width = float(core[blast.bins].max()), self._params.gap, self._spectrogram.bin_width
        same = tone is not None and blast.bins.start <= tone.pitch / width < blast.bins.stop
        if blast.trough == inf and now - blast.loud_at <= gap and now - blast.tone_at <= gap + _MASKED:
            if tone is not None:
                blast.tone_at = now
            if same:
                blast.loudest = max(blast.loudest, power)
            quiet = sqrt(self._rise) * self._background.power[blast.bins].mean()
            if power > max(_FADED * blast.loudest, quiet):
                blast.loud_at = now
            return True
        blast.trough = min(blast.trough, power)
        if same and power > self._rise * blast.trough:
            self._sounding = None
            return False
        return same

    def _extend(self, tone: _Tone) -> Blast | None:
        params, track, hop = self._params, self._track, self._spectrogram.hop
        if (
            track is None
            or tone.time - track.tones[-1].time > min(params.gap, params.duration / 3) + hop
            or abs(tone.pitch - track.tones[-1].pitch) > _STEP
        ):
            track = self._track = _Track(tone.time - hop / 2, deque(maxlen=self._needed))
        track.tones.append(tone)
        if len(track.tones) < self._needed:
            return None
        _, pitches, jitters, powers, harmonics = np.sort(np.array(track.tones), axis=0).T
        quarter, middle = self._needed // 4, self._needed // 2
        if harmonics[-1 - quarter] or _sweeps([each.pitch for each in track.tones]):
            return None
        if params.waver and pitches[-1 - quarter] - pitches[quarter] < params.waver + jitters[middle]:
            return None
        pitch, width = float(pitches[middle]), self._spectrogram.bin_width
        bins = slice(int((pitch - _STEP) / width), int((pitch + _STEP) / width) + 1)
        self._track, self._sounding = None, _Sounding(bins, 0.0, tone.time, tone.time)
        return Blast(track.onset, tone.time + hop, pitch, params.full_scale + 10 * log10(powers.mean()))
