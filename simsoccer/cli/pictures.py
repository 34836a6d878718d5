"""Checks of the options that ask for a picture."""

import re
from pathlib import Path

from simsoccer.core.errors import InputError
from simsoccer.core.output import PNG, check_room

_LONGEST_SIDE = 4096  # pixels


def picture_size(size: str | None) -> tuple[int, int] | None:
    from simsoccer.render.layout import SMALLEST_SIZE

    if size is None:
        return None
    match = re.fullmatch(r"(\d{1,5})x(\d{1,5})", size.strip().lower())
    width, height = (int(match[1]), int(match[2])) if match else (0, 0)
    if not (SMALLEST_SIZE[0] <= width <= _LONGEST_SIDE and SMALLEST_SIZE[1] <= height <= _LONGEST_SIDE):
        raise InputError(
            f"--size {size}: is no usable size. Give one from {SMALLEST_SIZE[0]}x{SMALLEST_SIZE[1]} to "
            f"{_LONGEST_SIDE}x{_LONGEST_SIDE}, such as 1280x800."
        )
    return width, height


def check_png(option: str, path: Path | None) -> None:
    """Before the work begins: that `path`, if given, can take a picture."""
    if path is None:
        return
    if path.suffix.lower() != ".png":
        raise InputError(f"{option} {path}: the picture is a PNG. Give a name that ends in .png.")
    check_room(path, PNG)
