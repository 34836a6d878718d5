"""Run the network and the scan lines on a user's images, and draw what they find."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image as Pillow
from PIL import ImageDraw

from simsoccer.agents.vision.modern.detector import SMALLEST, Detector
from simsoccer.agents.vision.modern.feeding import BALL, CLASSES, POST, ROBOT
from simsoccer.agents.vision.modern.network import Object
from simsoccer.core.pixels import as_rgb
from simsoccer.tools.vision.dataset import DatasetImage, Pixels, planes_of
from simsoccer.tools.vision.detecting import reduced, save_annotated

_MOST_LINES = 15
_OUTLINES = ("magenta", "cyan", "yellow")  # by class


@dataclass(frozen=True, slots=True)
class Seen:
    pixels: Pixels  # as the detector got them
    objects: list[Object]
    lines: list[list[float]]
    edge: list[float]  # the carpet's first row, in evenly spaced columns
    scale: int  # pixels of the file to one of these

    def as_dict(self) -> dict[str, list[dict[str, Any]]]:
        """In the file's pixels."""

        def named(keys: tuple[str, ...], *values: float) -> dict[str, Any]:
            return {key: round(value * self.scale, 2) for key, value in zip(keys, values, strict=True)}

        def described(thing: Object) -> dict[str, Any]:
            x0, y0, x1, y1 = thing.box
            if thing.kind == ROBOT:
                return {"box": [round(each * self.scale, 2) for each in thing.box]}
            centre = named(("x", "y"), *thing.centre)
            return centre | named(("r",), max(x1 - x0, y1 - y0) / 2) if thing.kind == BALL else centre

        return {
            f"{CLASSES[kind]}s": [
                described(o) | {"score": round(o.score, 3)} for o in self.objects if o.kind == kind
            ]
            for kind in (BALL, ROBOT, POST)
        } | {"lines": [named(("x0", "y0", "x1", "y1"), *line) for line in self.lines]}

    def in_words(self) -> str:
        found = self.as_dict()
        things = [
            "ball at ({x:.1f}, {y:.1f}) of radius {r:.1f}".format(**each) for each in found.pop("balls")
        ]
        things += [
            f"{len(each)} {name[: -1 if len(each) == 1 else None]}" for name, each in found.items() if each
        ]
        return ", ".join(things) or "nothing"

    def save_annotated(self, path: Path) -> None:
        save_annotated(self.annotated(), path)

    def annotated(self) -> Pillow.Image:
        picture = Pillow.fromarray(as_rgb(self.pixels))
        draw, width = ImageDraw.Draw(picture), 1 + picture.width // 480
        draw.line(
            list(zip(np.linspace(0, picture.width, len(self.edge)), self.edge, strict=True)), "orange", width
        )
        for line in self.lines:
            draw.line(line, "red", width)
        for kind, score, box in self.objects:
            draw.rectangle(box, outline=_OUTLINES[kind], width=width)
            draw.text(
                (box[0], max(box[1] - 12, 0)), f"{score:.2f}", "white", stroke_width=1, stroke_fill="black"
            )
        return picture


def look_at(picture: DatasetImage, detector: Detector) -> Seen:
    """An image that cannot be used raises an InputError."""
    pixels, scale = reduced(picture, SMALLEST)
    detector.detect(planes_of(pixels))
    longest = sorted(detector.segments.tolist(), key=lambda segment: -segment[-1])[:_MOST_LINES]
    return Seen(pixels, detector.objects, [each[:4] for each in longest], detector.edge.tolist(), scale)
