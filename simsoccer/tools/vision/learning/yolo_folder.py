"""Rendered frames and their exact labels, as the folder that YOLO's trainers read."""

from collections.abc import Callable
from pathlib import Path

from PIL import Image as Pillow

from simsoccer.agents.vision.modern.feeding import CLASSES
from simsoccer.core.errors import InputError
from simsoccer.core.output import WRITTEN_BY_US, Kind, check_room, write_text
from simsoccer.core.pixels import as_rgb
from simsoccer.tools.vision.dataset import save_picture
from simsoccer.tools.vision.learning.random_frames import RandomFrames

_DESCRIPTION = Kind("a data set that simsoccer wrote", WRITTEN_BY_US.encode())
_LABELS = Kind("a file of YOLO labels", rb"\d ")
_RUN, _HELD_OUT = 100, 10  # frames that share a name; and every how many such runs one is for validation


def write_yolo_folder(
    folder: Path, frames: RandomFrames, count: int, seed: int, advance: Callable[[], None]
) -> None:
    """Frames that are there already are kept, so a second call goes on where the first stopped."""
    description = folder / "data.yaml"
    check_room(description, _DESCRIPTION, make_folder=True)
    if not description.exists() and any(folder.glob("*")):
        raise InputError(f"{folder}: holds other files, so it is left alone. Write to another folder.")
    text = f"{WRITTEN_BY_US}\ntrain: images/train\nval: images/val\nnames: [{', '.join(CLASSES)}]\n"
    write_text(description, text, _DESCRIPTION, make_folder=True)
    for number in range(count):
        (planes, labels), run = frames.next(), number * _HELD_OUT // min(count, _RUN * _HELD_OUT)
        name = f"{'val' if run % _HELD_OUT == _HELD_OUT - 1 else 'train'}/seed{seed}-run{run}-{number:06}"
        if not (image := folder / "images" / f"{name}.png").exists():
            height, width = planes.shape[1:]
            lines = (
                f"{kind:.0f} {(x0 + x1) / 2 / width:.6f} {(y0 + y1) / 2 / height:.6f} "
                f"{(x1 - x0) / width:.6f} {(y1 - y0) / height:.6f}\n"
                for x0, y0, x1, y1, kind, counts in labels.tolist()
                if counts
            )
            write_text(folder / "labels" / f"{name}.txt", "".join(lines), _LABELS, make_folder=True)
            save_picture(Pillow.fromarray(as_rgb(planes.transpose(1, 2, 0))), image)
        advance()
