"""Score the vision of `nao2025` on real frames, which are not in this repository, and on rendered ones.

    python experiments/modern_frames.py [DATA] [shipped] [adapted] [lines] [rendered] [--folds N]

DATA holds the folders spl-objects and spl-lines. `adapted` runs `vision train` once for each fold of the
recordings, which takes a few minutes each. It exits with 1 if a figure misses its target.
"""

import argparse
import csv
import json
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from shutil import copy
from tempfile import TemporaryDirectory

import numpy as np
from play_quality import report

from simsoccer.agents.vision.modern.network import SHIPPED
from simsoccer.agents.vision.params import VisionParams
from simsoccer.sensors.camera.lighting import LIGHTINGS
from simsoccer.tools.vision.detection_fit import compare_with_model
from simsoccer.tools.vision.footage import shots
from simsoccer.tools.vision.learning.adapting import recording_of
from simsoccer.tools.vision.learning.label_files import read_labelled
from simsoccer.tools.vision.learning.scoring import Score, score_model

VISION = [sys.executable, "-m", "simsoccer", "vision"]
HALLS, FRAMES = 20, 200  # and in each


def reported(what: str, scores: dict[str, Score], targets: dict[str, tuple[float, float]]) -> list[bool]:
    met = []
    for name, score in scores.items():
        least, most = targets.get(name, (0, np.inf))
        met.append(report(f"{what}: share of {score.labelled} {name}s found", score.share_found, least, 1))
        met.append(report(f"{what}: false {name}s a frame", score.false_per_frame, 0, most))
    return met


def shipped(data: Path, _folds: int) -> list[bool]:
    scores = score_model(SHIPPED, read_labelled(data / "spl-objects"), VisionParams())
    return reported("shipped", scores, {"ball": (0.8, 0.05)})


def adapted(data: Path, folds: int) -> list[bool]:
    """Every frame is scored once, by a network that saw nothing of its recording."""
    frames, totals = read_labelled(data / "spl-objects"), defaultdict(Score)
    rows = list(csv.reader((data / "spl-objects" / "labels.csv").open()))
    recordings = sorted({recording_of(each) for each in frames})
    for fold in range(folds):
        unseen = [each for each in frames if recording_of(each) in recordings[fold::folds]]
        names = {each.picture.name for each in frames} - {each.picture.name for each in unseen}
        with TemporaryDirectory() as name:
            folder = Path(name)
            for each in names:
                copy(data / "spl-objects" / each, folder)
            with (folder / "labels.csv").open("w") as file:
                csv.writer(file).writerows([rows[0], *(row for row in rows if row[0] in names)])
            subprocess.run(
                [*VISION, "train", folder, "--league", "nao2025", "--out", folder / "m.onnx"], check=True
            )
            for kind, score in score_model(folder / "m.onnx", unseen, VisionParams()).items():
                totals[kind] += score
    return reported("adapted", totals, {"ball": (0.95, 0.02), "robot": (0.85, 0.3), "post": (0.8, 0.3)})


def lines(data: Path, _folds: int) -> list[bool]:
    command = [*VISION, "detect", data / "spl-lines", "--league", "nao2025", "--json"]
    frames, covered = (
        json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["frames"],
        [],
    )
    for row in csv.DictReader((data / "spl-lines" / "labels.csv").open()):
        if row["class"] != "none":
            true, *found = (
                [float(each[key]) for key in ("x0", "y0", "x1", "y1")]
                for each in (row, *frames[row["file"]]["lines"])
            )
            starts, ends = np.hsplit(np.reshape(found, (-1, 4)), 2)
            points, ways = np.linspace(true[:2], true[2:], 100)[:, None] - starts, ends - starts
            along = ((points * ways).sum(-1) / (ways * ways).sum(-1)).clip(0, 1)
            apart = np.linalg.norm(points - along[..., None] * ways, axis=-1).min(1, initial=np.inf)
            covered.append((apart <= 5).mean() >= 0.7)
    return [
        report(f"share of {len(covered)} lines found", np.mean(covered), 0.9, 1),
        report("most segments in a frame", max(len(each["lines"]) for each in frames.values()), 0, 15),
    ]


def rendered(_data: Path, _folds: int) -> list[bool]:
    """Frames of play in halls of the simulator, which the network was not trained in."""
    rows, frames = [], 0
    for hall, lighting in enumerate([*LIGHTINGS] * (HALLS // len(LIGHTINGS))):
        both = compare_with_model(
            shots(FRAMES, seed=7000 + hall, lighting=lighting, league="nao2025", every=11)
        )
        rows, frames = (
            rows + [(lighting, row) for row in both.camera.rows if row.kind == "ball"],
            frames + both.frames,
        )
    due = [
        (light, row.found)
        for light, row in rows
        if not row.false and row.visible >= 0.5 and row.distance <= 3
    ]
    for lighting in LIGHTINGS:
        print(f"{lighting}: {np.mean([found for light, found in due if light == lighting]):.1%} found")
    return [
        report(
            f"rendered: share of {len(due)} balls within 3 m found",
            np.mean([each[1] for each in due]),
            0.95,
            1,
        ),
        report(
            f"rendered: share of {frames} frames with a false ball",
            sum(r.false for _, r in rows) / frames,
            0,
            0.005,
        ),
    ]


if __name__ == "__main__":
    parts = {each.__name__: each for each in (shipped, adapted, lines, rendered)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--folds", type=int, default=3)
    given = parser.parse_args()
    data = next((Path(word) for word in given.words if word not in parts), None)
    chosen = [word for word in given.words if word in parts] or (list(parts) if data else ["rendered"])
    sys.exit(not all([met for name in chosen for met in parts[name](data, given.folds)]))  # noqa: C419
