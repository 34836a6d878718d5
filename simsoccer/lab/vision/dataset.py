"""A user's images, the folder that holds them, and the masks painted on them.

A folder holds images itself, or in `rgb/` and `ycbcr/`, beside `labels.json` and `masks/NAME.png`.
"""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow
from PIL import ImageOps, UnidentifiedImageError

from simsoccer.agents.vision.colours import CLASSES, SHOWN_AS
from simsoccer.core.errors import InputError
from simsoccer.core.optics import Image
from simsoccer.core.output import PNG, whole_file

Pixels = NDArray[np.uint8]

# A mask holds a class's number, except that 0 is a pixel that nobody painted.
UNLABELLED, NO_CLASS = 0, 255
MOST_PIXELS = 64_000_000
_SUFFIXES = (".png", ".jpg", ".jpeg")
_FOLDERS = ("rgb", "ycbcr")


@dataclass(frozen=True, slots=True)
class Picture:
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
        if picture.mode.startswith("I"):  # 16 bits of grey, which pillow would clip
            picture = Pillow.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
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


def find_pictures(path: Path, *, ycbcr: bool = False) -> list[Picture]:
    """One file, or a folder's images by name. Those in a folder named `ycbcr` are YCbCr in any case."""
    try:
        if path.is_file():
            files, home = [path], path.parent
        else:
            inner = [each for each in sorted(path.iterdir()) if _is_inner(each) and each.is_dir()]
            files, home = [file for each in (*inner, path) for file in images_in(each)], path
        root = Path(os.path.abspath(home))
        folder = entry(root.parent if _is_inner(root) else root, "masks")
        masks = {folded(each.name): each for each in images_in(folder)}
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file or folder. Check the name.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable folder.") from None
    if not files:
        raise InputError(f"{path}: holds no PNG or JPEG image. Put them in it, or in its rgb/ or ycbcr/.")
    return [
        Picture(
            file,
            ycbcr or Path(os.path.abspath(file)).parent.name.casefold() == "ycbcr",
            masks.get(folded(f"{file.stem}.png"), folder / f"{file.stem}.png"),
        )
        for file in files
    ]


def folded(name: str) -> str:
    """A file's name in the form in which names are compared."""
    return normalize("NFC", name).strip().casefold()


def entry(folder: Path, name: str) -> Path:
    """The file or folder of that name in any letter case, or else where it would be."""
    if (folder / name).exists():
        return folder / name
    return next((each for each in sorted(folder.glob("*")) if folded(each.name) == name), folder / name)


def images_in(folder: Path) -> list[Path]:
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    named = (each for each in files if each.suffix.casefold() in _SUFFIXES)
    return [each for each in named if not each.name.startswith(".") and not each.is_dir()]


def as_image(ycbcr: Pixels) -> Image:
    """Pixels of shape (height, width, 3), as a camera delivers them."""
    return Image(ycbcr.shape[1], ycbcr.shape[0], ycbcr.transpose(2, 0, 1).tobytes())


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
        with warnings.catch_warnings(action="ignore"), Pillow.open(path, formats=("PNG", "JPEG")) as file:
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
        raise InputError(f"{path}: is not a PNG or JPEG image. Save it as one.") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable file.") from None
        raise InputError(f"{path}: is a broken image ({error}). Copy or save it again.") from None
