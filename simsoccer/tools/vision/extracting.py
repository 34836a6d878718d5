"""A recording's camera frames as a folder of images, to be labelled."""

import os
from pathlib import Path
from typing import NamedTuple

from PIL import Image as Pillow

from simsoccer.core.errors import InputError
from simsoccer.recording.reader import Recording
from simsoccer.tools.vision.dataset import save_picture


class Extracted(NamedTuple):
    folder: Path
    frames: int
    kept: int  # of those: their files were there already


def extract_frames(recording: Recording, out: Path | None, every: float) -> Extracted:
    """One for every so many seconds and each robot. No file is replaced, since it may have a mask by now."""
    path = recording.path
    out, count, kept = out or path.parent / f"{path.stem}-frames", 0, 0
    for index, player in enumerate(recording.header.players):
        due = -1.0
        for number, cycle in recording.cycles(index):
            if (image := cycle.sensors.image) is not None and cycle.sensors.time >= due:
                due, count = cycle.sensors.time + every, count + 1
                file = out / "ycbcr" / f"{path.stem}-{player.name}-{number:06}.png"
                if os.path.exists(file):
                    kept += 1
                else:
                    save_picture(Pillow.fromarray(image.planes().transpose(1, 2, 0)), file)
    if not count:
        raise InputError(f"{path}: holds no camera frames. Record with --record-detail images.")
    return Extracted(out, count, kept)
