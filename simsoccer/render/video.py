"""Pictures as an MP4 or a GIF file. Both are written as the pictures come, so any length fits in memory."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

import numpy as np
import pygame
from PIL import GifImagePlugin, Image

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.output import Kind, check_room, whole_file

MOST_FPS = 50  # Browsers slow down a faster GIF.

_KINDS = {".mp4": Kind("an MP4 video", b"....ftyp"), ".gif": Kind("a GIF", b"GIF8")}
_UNCHANGED = 255  # the GIF's transparent colour
_UNNOTICED = 8  # levels of 255. A pixel that has changed by no more is not stored again.


def check_video(path: Path, option: str = "--video") -> None:
    """Before the work begins: that `path` can take a video."""
    if (kind := _KINDS.get(path.suffix.lower())) is None:
        raise InputError(f"{option} {path}: is no MP4 or GIF. Give a name that ends in .mp4 or .gif.")
    check_room(path, kind)


def save_video(pictures: Iterable[pygame.Surface], path: Path, size: tuple[int, int], fps: float) -> None:
    """The name's ending chooses the format. The file appears only once it is whole."""
    check_video(path)
    suffix = path.suffix.lower()
    frames = (pygame.image.tobytes(picture, "RGB") for picture in pictures)
    with whole_file(path, _KINDS[suffix]) as file:
        (_write_gif if suffix == ".gif" else _write_mp4)(frames, file, size, fps)


def _write_gif(frames: Iterable[bytes], file: IO[bytes], size: tuple[int, int], fps: float) -> None:
    """Each frame holds only the pixels that changed, in a palette of their own."""
    file.writelines(GifImagePlugin.getheader(Image.new("P", size), info={"loop": 0})[0])
    stored = before = np.full((size[1], size[0], 3), -255, np.int16)
    for number, frame in enumerate(frames):
        pixels = np.frombuffer(frame, np.uint8).reshape(stored.shape)
        resting = (pixels == before).all(axis=2)
        # While the camera stands, resting pixels are put right, or shadows would leave trails.
        allowed = np.where(resting & (resting.mean() > 0.8), 2, _UNNOTICED)
        changed = abs(pixels - stored).max(axis=2) > allowed
        before = pixels.astype(np.int16)
        changed[0, 0] = True  # A palette needs a colour.
        stored[changed] = fresh = pixels[changed]
        reduced = Image.fromarray(fresh[None]).quantize(_UNCHANGED, Image.Quantize.FASTOCTREE)
        indices = np.full(changed.shape, _UNCHANGED, np.uint8)
        indices[changed] = np.asarray(reduced)[0]
        image = Image.fromarray(indices)
        image.putpalette(bytes(reduced.getpalette() or ()).ljust(3 * 256, b"\0"))
        hundredths = round(100 * (number + 1) / fps) - round(100 * number / fps)
        options = {"duration": 10 * hundredths, "transparency": _UNCHANGED, "disposal": 1}
        file.writelines(GifImagePlugin.getdata(image, (0, 0), include_color_table=True, **options))
    file.write(b";")


def _write_mp4(frames: Iterable[bytes], file: IO[bytes], size: tuple[int, int], fps: float) -> None:
    """H.264 in the form that every player takes."""
    width, height = size
    if width % 2 or height % 2:
        even = f"{width + width % 2}x{height + height % 2}"
        raise InputError(f"--size {width}x{height}: an MP4 needs even numbers. Give {even}.")
    options = (
        f"-loglevel error -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {fps} -i - "
        "-c:v libx264 -preset veryfast -crf 20 -pix_fmt yuv420p -colorspace smpte170m -movflags +faststart"
    )
    with TemporaryDirectory() as folder, Path(folder, "log").open("w+", errors="replace") as log:
        draft = Path(folder, "draft.mp4")  # ffmpeg needs a file in which it can seek.
        command = [_ffmpeg(), *options.split(), str(draft)]
        if (status := _feed(command, frames, log)) or not draft.exists():
            log.seek(0)
            reason = " ".join(log.read().split())[-200:] or f"status {status}"
            raise RunError(f"ffmpeg could not write the video ({reason}). A .gif needs no ffmpeg.")
        with draft.open("rb") as finished:
            shutil.copyfileobj(finished, file)


def _feed(command: list[str], frames: Iterable[bytes], log: IO[str]) -> int:
    """Gives ffmpeg's exit status. Ctrl-C or an error in drawing ends it at once."""
    try:
        ffmpeg = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
    except OSError as error:
        raise RunError(f"ffmpeg could not be started ({error.strerror}). A .gif needs no ffmpeg.") from None
    assert ffmpeg.stdin is not None
    try:
        for frame in frames:
            try:
                ffmpeg.stdin.write(frame)
            except OSError:  # It has ended early, and its log says why.
                break
    except BaseException:
        ffmpeg.kill()
        raise
    finally:
        ffmpeg.communicate()
    return ffmpeg.returncode


def _ffmpeg() -> str:
    try:
        from imageio_ffmpeg import get_ffmpeg_exe  # type: ignore[import-untyped]

        return str(get_ffmpeg_exe())
    except ImportError:
        raise InputError(
            "an MP4 needs an extra: pip install 'simsoccer[video]'. A .gif needs none."
        ) from None
    except RuntimeError:
        raise RunError("no ffmpeg was found. Install it, or write a .gif, which needs none.") from None
