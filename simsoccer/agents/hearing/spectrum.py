"""Short-time spectra of a stream of samples, and the background in them."""

from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_BLOCK, _BLOCKS = 16, 12  # spectra in a block, and blocks that are remembered: 0.25 s and 3 s


class Spectrogram:
    """Hann windows of 32 ms that overlap by half, at the same samples however the stream is cut."""

    def __init__(self, rate: int, channels: int, highest: float) -> None:
        size = 32 * round(rate / 1000)
        self.hop, self.bin_width = size // 2 / rate, rate / size  # s, Hz
        self.bins = min(size // 2, round(highest / self.bin_width)) + 1
        window = np.hanning(size + 1)[:-1]
        self._window = window * 2 / np.sqrt(size * (window @ window))  # A full-scale sine's bins sum to 1.
        self._unused: Floats = np.zeros((channels, 0))

    def feed(self, samples: Floats) -> Iterator[Floats]:
        """The power in each bin, for each window that `samples` complete. They have a column a channel."""
        size = len(self._window)
        self._unused = np.concatenate([self._unused, samples.T], axis=1)
        while self._unused.shape[1] >= size:
            spectra = np.fft.rfft(self._unused[:, :size] * self._window)[:, : self.bins]
            self._unused = self._unused[:, size // 2 :]
            # Microphones that stand apart would cancel in a sum of samples, and a dead one dilutes a mean.
            yield (spectra.real**2 + spectra.imag**2).max(axis=0)


class Background:
    """Minimum statistics: each bin's power in its quietest recent block, which no short sound raises."""

    def __init__(self, bins: int) -> None:
        self.power: Floats = np.zeros(bins)
        self._sum, self._count = np.zeros(bins), 0
        self._blocks: deque[Floats] = deque(maxlen=_BLOCKS)

    def add(self, power: Floats) -> None:
        self._sum += power
        self._count += 1
        if self._count == _BLOCK:
            self._blocks.append(self._sum / _BLOCK)
            self._sum, self._count = np.zeros_like(power), 0
            if len(self._blocks) > 1:  # A stream may begin with a whistle.
                self.power = np.min(self._blocks, axis=0)
