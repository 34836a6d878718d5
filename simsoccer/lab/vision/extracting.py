"""A recording's camera frames as a folder of images, to be labelled."""

from pathlib import Path

from PIL import Image as Pillow

from simsoccer.core.errors import InputError
from simsoccer.lab.vision.dataset import save_picture
from simsoccer.recording.reader import Recording


def extract_frames(path: Path, out: Path | None = None, every: float = 2.0) -> tuple[Path, int]:
    """One for every so many seconds and each robot. Gives the folder and how many. No file is replaced."""
    out, count = out or path.with_name(f"{path.stem}-frames"), 0
    with Recording(path) as recording:
        for index, player in enumerate(recording.header.players):
            due = -1.0
            for number, mind in recording.minds(index):
                if (image := mind.sensors.image) is not None and mind.sensors.time >= due:
                    due, count = mind.sensors.time + every, count + 1
                    file = out / "ycbcr" / f"{path.stem}-{player.name}-{number:06}.png"
                    if not file.exists():  # It may have a mask by now.
                        save_picture(Pillow.fromarray(image.planes().transpose(1, 2, 0)), file)
    if not count:
        raise InputError(f"{path}: holds no camera frames. Record with --record-detail images.")
    return out, count
