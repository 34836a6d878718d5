"""Run the agent's detectors on a user's images, and draw what they find."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image as Pillow
from PIL import ImageDraw
from PIL.PngImagePlugin import PngInfo

from simsoccer.agents.vision.colours import CLASS_NAMES, SHOWN_AS
from simsoccer.agents.vision.detections import Detections
from simsoccer.agents.vision.detector import SMALLEST, Detector
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Vec2
from simsoccer.core.output import PNG, Kind, whole_file
from simsoccer.core.pixels import as_rgb
from simsoccer.tools.vision.dataset import DatasetImage, Pixels, as_image

_LONGEST_SIDE = 640  # px; a larger image is scaled down by a whole factor
_SHOWN_WIDTH = 640
# An annotated picture is named after its image, so a mark tells it from the user's own images and masks.
_MARK = "simsoccer vision detect"
ANNOTATED = Kind("an annotated picture", PNG.start + b".*" + _MARK.encode())


@dataclass(frozen=True, slots=True)
class Seen:
    pixels: Pixels  # as the detectors got them
    classes: Pixels
    detections: Detections
    scale: int = 1  # pixels of the file to one of these

    def as_dict(self) -> dict[str, list[dict[str, Any]]]:
        """In the form of `labels.json`, and in the file's pixels."""
        found, ball = self.detections, self.detections.ball

        def pixels(*values: float) -> list[float]:
            return [round(value * self.scale, 2) for value in values]

        goals = [
            {"colour": each.colours[0], "box": pixels(each.start.x, each.start.y, each.end.x, each.end.y)}
            for each in found.of_kind("goal")
        ]
        beacons = []
        for each in found.of_kind("beacon"):
            x, half = (each.start.x + each.end.x) / 2, (each.end.y - each.start.y) / 4
            box = pixels(x - half, each.start.y, x + half, each.end.y)
            beacons.append({"top": each.colours[0], "bottom": each.colours[1], "box": box})
        balls = [] if ball is None else [dict(zip("xyr", pixels(ball.x, ball.y, ball.r), strict=True))]
        return {"balls": balls, "goals": goals, "beacons": beacons}

    def save_annotated(self, path: Path) -> None:
        save_annotated(self.annotated(), path)

    def in_words(self) -> str:
        found = self.as_dict()
        things = ["ball at ({x:.1f}, {y:.1f}) of radius {r:.1f}".format(**each) for each in found["balls"]]
        things += [f"{each['colour']} goal" for each in found["goals"]]
        things += [f"{each['top']}/{each['bottom']} beacon" for each in found["beacons"]]
        return ", ".join(things) or "nothing"

    def annotated(self) -> Pillow.Image:
        """The image with what was found on it, beside its classes."""
        height, width = self.classes.shape
        zoom = max(1, _SHOWN_WIDTH // max(width, height))
        both = np.hstack([as_rgb(self.pixels), np.array(SHOWN_AS, np.uint8)[self.classes]])
        picture = Pillow.fromarray(both).resize((2 * width * zoom, height * zoom), Pillow.Resampling.NEAREST)
        classes = picture.crop((width * zoom, 0, *picture.size))
        draw, found = ImageDraw.Draw(picture), self.detections

        def points(*places: Vec2) -> list[tuple[float, float]]:
            return [(place.x * zoom, min(max(place.y, -1e4), 1e4) * zoom) for place in places]

        def write(text: str, place: Vec2) -> None:
            x, y = points(place)[0]
            draw.text((x + 2, max(y - 12, 0)), text, "white", stroke_width=1, stroke_fill="black")

        draw.line(points(*found.edge), "lime")
        draw.line(points(*found.horizon or ()), "grey")
        for mark in found.marks:
            if mark.kind in ("goal", "robot"):
                outline = SHOWN_AS[CLASS_NAMES.index(mark.colours[0])]
                draw.rectangle(points(mark.start, mark.end), outline=outline, width=2)
            elif mark.kind == "circle":
                draw.line(points(*found.circle, found.circle[0]), "red", 2)
                write("circle", mark.start)
            else:
                draw.line(points(mark.start, mark.end), "cyan" if mark.kind == "gap" else "magenta", 2)
            if mark.kind in ("goal", "robot", "beacon"):
                write(f"{mark.kind} {'/'.join(mark.colours)}", mark.start)
        for crossing in found.crossings:
            write(crossing.shape, crossing.at)
        if (ball := found.ball) is not None:
            corner = Vec2(ball.x - ball.r, ball.y - ball.r)
            draw.ellipse(points(corner, Vec2(ball.x + ball.r, ball.y + ball.r)), outline="cyan")
            write(f"ball {ball.confidence:.2f}", corner)
        picture.paste(classes, (width * zoom, 0))  # What reached past the image is wiped.
        return picture


def save_annotated(picture: Pillow.Image, path: Path) -> None:
    notes = PngInfo()
    notes.add_text("Software", _MARK)
    with whole_file(path, ANNOTATED, make_folder=True) as file:
        picture.save(file, "PNG", pnginfo=notes)


def look_at(picture: DatasetImage, detector: Detector) -> Seen:
    """An image that cannot be used raises an InputError."""
    pixels, scale = reduced(picture, SMALLEST)
    return look(pixels, detector, scale)


def reduced(picture: DatasetImage, smallest: int) -> tuple[Pixels, int]:
    """Its pixels at no more than a camera's size, and the factor by which the file is larger."""
    pixels = picture.read()
    height, width = pixels.shape[:2]
    scale = -(-max(width, height) // _LONGEST_SIDE)
    if min(width, height) < smallest * scale:
        raise InputError(f"{picture.path}: is {width}x{height}, too small or narrow to show anything.")
    return np.array(Pillow.fromarray(pixels).reduce(scale)), scale


def look(pixels: Pixels, detector: Detector, scale: int = 1) -> Seen:
    detections = detector.detect(as_image(pixels))
    return Seen(pixels, detector.frame.classes.copy(), detections, scale)
