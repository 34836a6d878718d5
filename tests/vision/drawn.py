"""Pictures drawn from plain shapes, and their labels."""

import json

import numpy as np
from PIL import Image, ImageDraw

CARPET, WALL, WHITE = (40, 130, 50), (90, 80, 75), (235, 235, 235)
PAINT = {
    "orange": (245, 110, 30),
    "pink": (240, 100, 170),
    "yellow": (235, 205, 40),
    "blue": (60, 140, 230),
    "green": (30, 150, 60),
}


class Drawing:
    """A carpet under a wall, 320 by 240."""

    def __init__(self):
        self.picture = Image.new("RGB", (320, 240), WALL)
        self.draw = ImageDraw.Draw(self.picture)
        self.draw.rectangle((0, 100, 320, 240), CARPET)
        self.labels = {"balls": [], "goals": [], "beacons": []}

    def ball(self, x, y, r):
        self.draw.ellipse((x - r, y - r, x + r - 1, y + r - 1), PAINT["orange"])
        self.labels["balls"].append({"x": x, "y": y, "r": r})
        return self

    def goal(self, colour, x):
        """Two posts and a crossbar, labelled without a box."""
        for box in ((x, 50, x + 7, 115), (x + 110, 50, x + 117, 115), (x, 50, x + 117, 55)):
            self.draw.rectangle(box, PAINT[colour])
        self.labels["goals"].append({"colour": colour})
        return self

    def beacon(self, top, bottom, x):
        for y, fill in ((30, PAINT[top]), (50, PAINT[bottom]), (70, WHITE), (90, WHITE)):
            self.draw.rectangle((x, y, x + 19, y + 19), fill)
        self.labels["beacons"].append({"top": top, "bottom": bottom, "box": [x, 30, x + 20, 70]})
        return self

    def line(self, *ends):
        self.draw.line(ends, WHITE, 5)
        return self

    def rgb(self):
        noise = np.random.default_rng(0).normal(0, 3, (240, 320, 3))
        return Image.fromarray((np.asarray(self.picture) + noise).clip(0, 255).astype(np.uint8))

    def ycbcr(self):
        return np.array(self.rgb().convert("YCbCr"))


def lessons():
    return {
        "a.png": Drawing().ball(100, 180, 14).beacon("pink", "blue", 40).line(0, 220, 320, 200),
        "b.png": Drawing().goal("yellow", 150).ball(60, 150, 8),
    }


def write_folder(folder):
    (folder / "rgb").mkdir(parents=True)
    drawings = lessons()
    for name, drawing in drawings.items():
        drawing.rgb().save(folder / "rgb" / name)
    labels = {"labelled_by": "drawing", "frames": {name: each.labels for name, each in drawings.items()}}
    (folder / "labels.json").write_text(json.dumps(labels))
