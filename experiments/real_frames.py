"""Score vision on real frames, each with a table that was trained without the frame's scene.

    python experiments/real_frames.py DATA [--annotate DIR]

DATA holds the folders nao-beacons, humanoid-field and ball-distance, which are not part of simsoccer.
Their labels are model-labelled.
"""

import argparse
import json
from collections import Counter
from dataclasses import replace
from math import hypot
from pathlib import Path

from simsoccer.agents.vision.detector import Detector
from simsoccer.agents.vision.params import VisionParams
from simsoccer.tools.vision.dataset import save_picture
from simsoccer.tools.vision.detecting import look
from simsoccer.tools.vision.training import read_examples, train

SCENES = {
    # The first three pairs of top frames differ only in their beacon, so they are one scene.
    "nao-beacons": lambda name: name[4:] if "bottom" in name else max(name[:3], "002"),
    "humanoid-field": lambda name: name.partition("_")[0],  # a whole log
    "ball-distance": lambda name: name,
}


def held_out(folder, args):
    """Each frame's name and labels, and what was found in it."""
    examples, scene = read_examples(folder, warn=print), SCENES[folder.name]
    for left_out in sorted(set(map(scene, examples))):
        rest = [each for name, each in examples.items() if scene(name) != left_out]
        table = train([replace(each, mask=None) for each in rest] if args.no_masks else rest)
        detector = Detector(table, VisionParams(classifier=args.classifier))
        for name, each in examples.items():
            if scene(name) == left_out:
                seen = look(each.pixels, detector)
                if args.annotate:
                    save_picture(seen.annotated(), args.annotate / folder.name / name)
                yield name, each.labels, seen.as_dict()


def matches(kind, label, found):
    if kind == "balls":
        return hypot(found["x"] - label.x, found["y"] - label.y) <= max(3, label.r / 2)
    if kind == "goals":
        return found["colour"] == label.colour
    return (found["top"], found["bottom"]) == (label.top, label.bottom)


def score(folder, args):
    tally = Counter()
    for name, labels, found in held_out(folder, args):
        tally["frames"] += 1
        for kind, left in found.items():
            for label in getattr(labels, kind):
                match = next((each for each in left if matches(kind, label, each)), None)
                if match is not None:
                    left.remove(match)
                if not label.optional:
                    tally.update(labelled=1, found=match is not None)
                    if match is None:
                        print(f"  {name}: missed {label}")
            tally["false"] += len(left)
            for each in left:
                print(f"  {name}: false {each}")
    print(
        f"{folder.name}: found {tally['found']} of {tally['labelled']} "
        f"({tally['found'] / tally['labelled']:.0%}); {tally['false']} false in {tally['frames']} frames"
    )


def distances(folder, args):
    """Distance times radius is the same for every photo. Fit it on each in turn."""
    truth = json.loads((folder / "labels.json").read_text())["frames"]
    found = {name: seen["balls"] for name, _, seen in held_out(folder, args)}
    products = {name: balls[0]["r"] * truth[name]["distance_cm"] for name, balls in found.items() if balls}
    print(f"{folder.name}: found {len(products)} of {len(truth)}")
    for name, fitted in products.items():
        worst = max(abs(fitted / other - 1) for other in products.values())
        print(f"  fitted on {name}: the others are within {worst:.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--annotate", type=Path, metavar="DIR", help="write annotated pictures here")
    parser.add_argument("--classifier", default="nearest", choices=("nearest", "boxes"))
    parser.add_argument("--no-masks", action="store_true", help="train on the object labels alone")
    args = parser.parse_args()
    score(args.data / "nao-beacons", args)
    score(args.data / "humanoid-field", args)
    distances(args.data / "ball-distance", args)
