"""A user's images, the folder that holds them, and the masks painted on them.

A folder holds images itself, or in `rgb/` and `ycbcr/`, beside `labels.json` and `masks/NAME.png`.
"""

import os
import struct
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow
from PIL import ImageOps, UnidentifiedImageError

from simsoccer.agents.vision.colours import CLASSES, SHOWN_AS
from simsoccer.core.errors import InputError, shortened
from simsoccer.core.optics import Image
from simsoccer.core.output import PNG, whole_file

Pixels = NDArray[np.uint8]

# A mask holds a class's number, except that 0 is a pixel that nobody painted.
UNLABELLED, NO_CLASS = 0, 255
MOST_PIXELS = 64_000_000
# Not all that pillow knows: some of its formats are drawings, which it hands to other programs.
_FORMATS = ("PNG", "JPEG", "BMP", "TIFF", "WEBP", "GIF", "PPM")
_SUFFIXES = ".png .jpg .jpeg .jpe .jfif .bmp .tif .tiff .webp .gif .ppm .pgm .pbm .pnm".split()  # noqa: SIM905
_IN_WORDS = "PNG, JPEG, BMP, TIFF, WebP, GIF or PPM"
_MOST_NAMED = 20
_BROKEN = (OSError, ValueError, SyntaxError, EOFError, TypeError, LookupError, struct.error)
_FOLDERS = ("rgb", "ycbcr")


@dataclass(frozen=True, slots=True)
class DatasetImage:
    """An image file that has not been read yet."""

    path: Path
    ycbcr: bool  # Its three channels hold Y, Cb and Cr.
    mask_path: Path  # It need not exist.

    @property
    def name(self) -> str:
        return self.path.name

    @property
    def root(self) -> Path:
        """The folder of its `labels.json` and `masks/`."""
        return self.mask_path.parent.parent

    def read(self) -> Pixels:
        """YCbCr of shape (height, width, 3). A file that cannot be used raises an InputError."""
        picture = _open(self.path)
        if picture.mode in ("F", "LAB"):
            raise InputError(f"{self.path}: holds fractions or Lab colours. Save it as RGB of 8 bits.")
        if picture.mode == "YCbCr":
            return np.array(picture)
        if picture.mode.startswith("I"):  # 16 bits of grey, which pillow would clip
            picture = Pillow.fromarray((np.asarray(picture) >> 8).clip(0, 255).astype(np.uint8))
        if picture.mode == "P":
            picture = picture.convert("RGBA")
        for mode in ("RGB",) if self.ycbcr else ("RGB", "YCbCr"):  # Only two copies are held at a time.
            picture = picture.convert(mode)
        return np.array(picture)

    def read_mask(self, shape: tuple[int, ...]) -> Pixels | None:
        """Its mask, if one was painted. `shape` is that of the image."""
        path = self.mask_path
        if not path.exists():
            return None
        picture = _open(path)
        if picture.mode not in ("P", "L"):
            raise InputError(f"{path}: holds no class numbers. Save it as an indexed PNG of 8 bits.")
        mask = np.array(picture)
        if mask.shape != shape[:2]:
            raise InputError(
                f"{path}: is {picture.width}x{picture.height} and its image is {shape[1]}x{shape[0]}. "
                "Paint it again at the image's size."
            )
        if (unknown := mask[(mask >= CLASSES) & (mask != NO_CLASS)]).size:
            raise InputError(
                f"{path}: holds the index {unknown[0]}, which is no class. "
                f"Use 1 to {CLASSES - 1}, 0 for unlabelled and {NO_CLASS} for no class."
            )
        return mask

    def write_mask(self, mask: Pixels) -> None:
        palette = np.full((256, 3), 128, np.uint8)
        palette[:CLASSES] = SHOWN_AS
        picture = Pillow.fromarray(mask)
        picture.putpalette(palette.tobytes())
        save_picture(picture, self.mask_path)


def find_pictures(
    path: Path, *, ycbcr: bool = False, warn: Callable[[str], None] = lambda _: None
) -> list[DatasetImage]:
    """One file, or a folder's images by name. Those in a folder named `ycbcr` are YCbCr in any case.

    `warn` is told of whatever else is there.
    """
    try:
        if path.is_file():
            files, others, home = [path], [], path.parent
        else:
            inner = [each for each in sorted(path.iterdir()) if _is_inner(each) and each.is_dir()]
            files, home = [file for each in (*inner, path) for file in images_in(each)], path
            used = {
                *files,
                *inner,
                entry(path, "masks"),
                entry(path, "labels.json"),
                entry(path, "labels.csv"),
            }
            others = [each for folder in (*inner, path) for each in _contents(folder) if each not in used]
        root = Path(os.path.abspath(home))
        folder = entry(root.parent if _is_inner(root) else root, "masks")
        masks = {folded(each.name): each for each in images_in(folder)}
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file or folder. Check the name.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable folder.") from None
    if not files:
        held = f", only {_named(others, path)}" if others else ""
        raise InputError(
            f"{path}: holds no {_IN_WORDS} image{held}. Put them in it, or in its rgb/ or ycbcr/."
        )
    if others:
        warn(f"{path}: left out {_named(others, path)}. Only its {_IN_WORDS} images are read.")
    for file in filter(_has_pages, files):
        warn(f"{file}: holds several pictures, and only the first is read. Save each as a file.")
    return [
        DatasetImage(
            file,
            ycbcr or Path(os.path.abspath(file)).parent.name.casefold() == "ycbcr",
            masks.get(folded(f"{file.stem}.png"), folder / f"{file.stem}.png"),
        )
        for file in files
    ]


def warn_of_stray_masks(pictures: Sequence[DatasetImage], warn: Callable[[str], None]) -> None:
    folder = pictures[0].mask_path.parent
    if strays := sorted(set(_contents(folder)) - {each.mask_path for each in pictures}):
        warn(
            f"{len(strays)} masks belong to no image: {_named(strays, folder.parent)}. "
            "That of NAME.jpg is NAME.png."
        )


def folded(name: str) -> str:
    """A file's name in the form in which names are compared."""
    return normalize("NFC", name).strip().casefold()


def entry(folder: Path, name: str) -> Path:
    """The file or folder of that name in any letter case, or else where it would be."""
    if (folder / name).exists():
        return folder / name
    return next((each for each in sorted(folder.glob("*")) if folded(each.name) == name), folder / name)


def images_in(folder: Path) -> list[Path]:
    named = (each for each in _contents(folder) if each.suffix.strip().casefold() in _SUFFIXES)
    return [each for each in named if not each.name.startswith(".") and not each.is_dir()]


def _contents(folder: Path) -> list[Path]:
    """Without what systems and tools hide there. A hidden image is listed, so that it can be named."""

    def is_users(name: str) -> bool:
        return name[0] != "." or (name[:2] != "._" and Path(name).suffix.casefold() in _SUFFIXES)

    return [each for each in sorted(folder.iterdir()) if is_users(each.name)] if folder.is_dir() else []


def _named(paths: Sequence[Path], within: Path) -> str:
    """The first by their names, and the rest by their endings."""
    names = [shortened(str(each.relative_to(within))) + "/" * each.is_dir() for each in paths[:_MOST_NAMED]]
    rest = Counter(shortened(each.suffix) or "without an ending" for each in paths[_MOST_NAMED:])
    return ", ".join([*names, *(f"{count} more {ending}" for ending, count in rest.most_common(_MOST_NAMED))])


def _has_pages(path: Path) -> bool:
    if path.suffix.casefold() in (".jpg", ".jpeg") or not path.is_file():  # A camera's JPEG holds a preview.
        return False
    try:
        with warnings.catch_warnings(action="ignore"), Pillow.open(path, formats=_FORMATS) as file:
            return bool(getattr(file, "is_animated", False))
    except (*_BROKEN, Pillow.DecompressionBombError):  # It is named when it is read.
        return False


def as_image(ycbcr: Pixels) -> Image:
    """Pixels of shape (height, width, 3), as a camera delivers them."""
    return Image(ycbcr.shape[1], ycbcr.shape[0], ycbcr.transpose(2, 0, 1).tobytes())


def planes_of(ycbcr: Pixels) -> Pixels:
    return as_image(ycbcr).planes()


def save_picture(picture: Pillow.Image, path: Path) -> None:
    with whole_file(path, PNG, make_folder=True) as file:
        picture.save(file, "PNG")


def _is_inner(folder: Path) -> bool:
    return folder.name.casefold() in _FOLDERS


def _open(path: Path) -> Pillow.Image:
    """Decoded, and turned upright if a camera noted how it was held."""
    huge = InputError(f"{path}: has over {MOST_PIXELS // 1_000_000} million pixels. Scale it down.")
    try:
        if not path.stat().st_size:
            raise InputError(f"{path}: is empty. Copy or save the image again.")
        with warnings.catch_warnings(action="ignore"), Pillow.open(path, formats=_FORMATS) as file:
            if file.width * file.height > MOST_PIXELS:
                raise huge
            file.load()
            ImageOps.exif_transpose(file, in_place=True)
            return file
    except InputError:
        raise
    except Pillow.DecompressionBombError:
        raise huge from None
    except UnidentifiedImageError:
        raise InputError(
            f"{path}: is not a PNG or JPEG image, nor another that is read. Save it as one."
        ) from None
    except _BROKEN as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable file.") from None
        raise InputError(f"{path}: is a broken image ({error}). Copy or save it again.") from None
