"""The agents' particle filter on a real robot's log: one run of the UTIAS MRCLAM data set.

    python benchmarks/mrclam.py DIR

DIR holds Barcodes.dat, Landmark_Groundtruth.dat and a robot's Odometry, Measurement and Groundtruth files,
plain or gzipped. The filter starts with no idea of its pose. The robot's ground truth is read only to score.
"""

import json
import re
import sys
import warnings
from itertools import pairwise
from pathlib import Path

import numpy as np

from simsoccer.agents.localization.field_map import FieldMap
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.particle_filter import ParticleFilter
from simsoccer.core.compiled import Floats
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import Sighting

FRAME = 0.1  # s
MARGIN = 2.5  # m round the landmarks, within which the robot is looked for
RANGE_SHARE, BEARING_SD = 0.02, 0.015  # the camera's errors
# The default method, with more particles for a hall. The log's odometry is only the speed that was commanded.
PARAMS = LocalizationParams(particles=1000, turn_noise=0.12, jitter=0.02, heading_jitter=0.02)


def table(folder: Path, name: str, columns: int) -> Floats:
    """The first `columns` of a file, sorted by the first."""
    paths = [path for path in (folder / f"{name}.dat", folder / f"{name}.dat.gz") if path.is_file()]
    if not paths:
        raise InputError(f"{folder} has no {name}.dat or {name}.dat.gz. Add it from the data set.")
    try:
        with warnings.catch_warnings(action="ignore"):
            rows = np.loadtxt(paths[0], usecols=range(columns), ndmin=2)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{paths[0]} is no table of {columns} numbers a line: {error}") from None
    rows = rows[np.isfinite(rows).all(axis=1)]
    if not len(rows):
        raise InputError(f"{paths[0]} has no rows. Replace it from the data set.")
    return rows[np.argsort(rows[:, 0], kind="stable")]


def robot_number(folder: Path) -> int:
    """The lowest one, if the folder has the logs of several."""
    names = (re.fullmatch(r"Robot(\d+)_Measurement\.dat(\.gz)?", path.name) for path in folder.glob("Robot*"))
    numbers = [int(name[1]) for name in names if name]
    if not numbers:
        raise InputError(f"{folder} has no file like Robot2_Measurement.dat. Give the folder of one run.")
    return min(numbers)


def calibrated(sightings: Floats, places: dict[float, Vec2]) -> Floats:
    """Rows of (time, barcode, distance, bearing), of landmarks only: the other barcodes are robots.

    The log's range comes from a barcode's height in the image, and so is its depth along the line of sight.
    Its scale is found from landmarks that were seen together, since the map says how far apart they are.
    """
    rows = sightings[np.isin(sightings[:, 1], list(places)) & (sightings[:, 2] > 0)]
    rows[:, 2] /= np.cos(np.clip(rows[:, 3], -1.0, 1.0))
    seen = [(time, places[barcode], Vec2.polar(*polar)) for time, barcode, *polar in rows.tolist()]
    scales = [
        one.distance_to(other) / place.distance_to(other_place)
        for (time, place, one), (later, other_place, other) in pairwise(seen)
        if later - time < 0.02 and place.distance_to(other_place) > 1.0
    ]
    rows[:, 2] /= np.median(scales) if len(scales) >= 20 else 1.0
    return rows


def localize(folder: Path, robot: int) -> Floats:
    """Rows of (time, x, y, heading), one a frame, for as long as there is odometry."""
    barcodes = dict(table(folder, "Barcodes", 2).tolist())
    marks = table(folder, "Landmark_Groundtruth", 3)
    low, high = marks[:, 1:].min(axis=0), marks[:, 1:].max(axis=0)
    centre, size = Vec2(*((low + high) / 2).tolist()), (high - low + 2 * MARGIN).tolist()
    places = {barcodes[mark]: Vec2(x, y) - centre for mark, x, y in marks.tolist() if mark in barcodes}
    landmarks = [(str(barcode), place) for barcode, place in places.items()]
    estimate = ParticleFilter(FieldMap(landmarks, (size[0], size[1])), PARAMS, np.random.default_rng(0))

    stamps, speed, turn_speed = table(folder, f"Robot{robot}_Odometry", 3).T
    times = np.arange(stamps[0], stamps[-1], FRAME)
    ways, turns = (
        np.diff(
            np.interp(times, stamps, np.cumsum([0.0, *rate[:-1] * np.diff(stamps)])), prepend=0.0
        ).tolist()
        for rate in (speed, turn_speed)
    )
    seen: list[list[Sighting]] = [[] for _ in times]
    measured = calibrated(table(folder, f"Robot{robot}_Measurement", 4), places)
    for time, barcode, distance, bearing in measured.tolist():
        if 0 <= (frame := round((time - stamps[0]) / FRAME)) < len(times):
            bearing += turns[frame] * (time - times[frame]) / FRAME  # as it was at the frame's own time
            seen[frame].append(Sighting(str(barcode), distance, bearing, RANGE_SHARE * distance, BEARING_SD))
    poses = []
    for way, turn, sightings in zip(ways, turns, seen, strict=True):
        estimate.update(Pose(way, way * turn / 2, turn), FRAME, sightings)
        poses.append((estimate.pose.x + centre.x, estimate.pose.y + centre.y, estimate.pose.theta))
    return np.column_stack([times, np.reshape(poses, (-1, 3))])


def score(folder: Path) -> dict[str, float]:
    robot = robot_number(folder)
    believed = localize(folder, robot)
    stamps, x, y, heading = table(folder, f"Robot{robot}_Groundtruth", 4).T
    times, *pose = believed[(stamps[0] <= believed[:, 0]) & (believed[:, 0] <= stamps[-1])].T
    if not len(times):
        raise InputError(f"in {folder}, odometry and ground truth share no time. Give the files of one run.")
    errors = np.hypot(pose[0] - np.interp(times, stamps, x), pose[1] - np.interp(times, stamps, y))
    twists = np.angle(np.exp(1j * (pose[2] - np.interp(times, stamps, np.unwrap(heading)))))
    return {
        "median_error_m": round(float(np.median(errors)), 4),
        "p90_error_m": round(float(np.quantile(errors, 0.9)), 4),
        "median_heading_error_deg": round(float(np.degrees(np.median(np.abs(twists)))), 2),
        "robot": robot,
        "seconds": round(float(times[-1] - times[0]), 1),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python benchmarks/mrclam.py DIR")
    try:
        print(json.dumps(score(Path(sys.argv[1]))))
    except InputError as error:
        sys.exit(f"Error: {error}")
