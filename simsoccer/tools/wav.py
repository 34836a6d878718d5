"""Read WAV files piece by piece, so that a recording of any length takes little memory."""

import os
import struct
from collections.abc import Iterator
from math import ceil
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.errors import InputError

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_WIDTHS = {_PCM: (1, 2, 3, 4), _FLOAT: (4, 8)}  # bytes in a sample
# The lengths that recorders write before they know the true one: ffmpeg's and RF64's, arecord's and sox's.
_OPEN_ENDED = (0xFFFFFFFF, 0x80000000, 0x7FFFFFFF, 0x7FFFF000)
_PIECE = 1 << 15  # samples in each channel
_CONVERT = "Convert it, as with: ffmpeg -i FILE out.wav"


class Wav(NamedTuple):
    """A file's header."""

    path: Path
    rate: int  # samples a second
    channels: int
    width: int  # bytes in a sample
    floating: bool
    start: int  # bytes before the first sample
    frames: int  # samples in each channel

    @property
    def piece_count(self) -> int:
        return ceil(self.frames / _PIECE)

    def pieces(self) -> Iterator[NDArray[np.float64]]:
        """Samples from -1 to 1, with a column for each channel."""
        stride = self.width * self.channels
        with self.path.open("rb") as file:
            file.seek(self.start)
            for first in range(0, self.frames, _PIECE):
                samples = self._decoded(file.read(min(_PIECE, self.frames - first) * stride))
                yield samples.reshape(-1, self.channels)

    def _decoded(self, data: bytes) -> NDArray[np.float64]:
        if self.floating:
            samples = np.frombuffer(data, f"<f{self.width}")
            if not (abs(samples) < 1e30).all():
                raise InputError(f"{self.path} is damaged: some samples are not numbers. Export it again.")
            return samples.astype(np.float64)
        if self.width == 1:  # Only these are unsigned.
            return np.frombuffer(data, np.uint8) / 128 - 1
        wide = np.zeros((len(data) // self.width, 4), np.uint8)
        wide[:, 4 - self.width :] = np.frombuffer(data, np.uint8).reshape(-1, self.width)
        return wide.view("<i4").ravel().astype(np.float64) / (1 << 31)


def open_wav(path: Path) -> Wav:
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is {'a folder' if path.is_dir() else 'no plain file'}. Name WAV files.")
        with path.open("rb") as file:
            return _read_header(file, path)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def _read_header(file: BinaryIO, path: Path) -> Wav:
    size, head = os.fstat(file.fileno()).st_size, file.read(12)
    if not size:
        raise InputError(f"{path} is empty. Record or copy it again.")
    if head[:4] not in (b"RIFF", b"RF64", b"BW64") or not b"WAVE".startswith(head[8:]):
        raise InputError(f"{path} is not a WAV file. {_CONVERT}")
    form, long_length = b"", None
    while len(chunk := file.read(8)) == 8:
        name, length = struct.unpack("<4sI", chunk)
        start = file.tell()
        if name == b"data":
            unfinished = not length and int.from_bytes(head[4:8], "little") + 8 <= start
            if length in _OPEN_ENDED or unfinished:
                length = long_length or size - start
            return _described(path, form, start, length, size)
        if name == b"fmt ":
            form = file.read(min(length, 40))
        elif name == b"ds64":
            long_length = int.from_bytes(file.read(16)[8:], "little")
        elif not all(32 <= letter < 127 for letter in name):
            raise InputError(f"{path} is damaged at byte {start - 8}. Record or copy it again.")
        file.seek(start + length + length % 2)
    raise InputError(f"{path} is truncated: it ends before its first sample. Record or copy it again.")


def _described(path: Path, form: bytes, start: int, length: int, size: int) -> Wav:
    code, channels, rate, _, stride, bits = struct.unpack_from("<HHIIHH", form.ljust(16, b"\0"))
    if code == _EXTENSIBLE:
        code = int.from_bytes(form[24:26], "little")
    if not (channels and rate and stride):
        raise InputError(f"{path} is damaged: its header gives no rate or no channels. {_CONVERT}")
    width, spare = divmod(stride, channels)
    if spare or width not in _WIDTHS.get(code, ()):
        raise InputError(
            f"{path} holds neither plain integers nor floats (format {code}, {bits} bits). {_CONVERT}"
        )
    if start + length > size:
        has, promised = (each / stride / rate for each in (size - start, length))
        raise InputError(
            f"{path} is truncated: it holds {has:g} s of {promised:g} s. "
            "Copy it again, or keep what is left with: ffmpeg -i FILE out.wav"
        )
    if length < stride:
        raise InputError(f"{path} is empty: it has a header and no samples. Record it again.")
    return Wav(path, rate, channels, width, code == _FLOAT, start, length // stride)
