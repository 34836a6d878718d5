"""Where field lines meet, as landmarks."""

from collections.abc import Sequence
from itertools import combinations
from math import cos

from simsoccer.agents.vision import measure
from simsoccer.agents.vision.detections import read_detections
from simsoccer.agents.vision.frame import ImageBuffers
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2
from simsoccer.core.senses import LineSighting, Sighting

_MOST_COSINE = 0.3  # of the angle on the ground between two lines that meet squarely
_REACH = 0.4  # m from a crossing to the seen part of each of its lines
_BORDER = 0.08  # of the image. Nearer its border, a T may look like an L.


def find_crossings(
    lines: Sequence[LineSighting], frame: ImageBuffers, camera: Floats, params: VisionParams
) -> list[Sighting]:
    """The image's crossings at which two of `lines` meet at a right angle, labelled "crossing L" or "T"."""
    square = [
        pair for pair in combinations(lines, 2) if abs(cos(_way(pair[0]) - _way(pair[1]))) < _MOST_COSINE
    ]
    if not square:
        return []
    height, sightings = measure.given_camera(camera).z, []
    for crossing in read_detections(frame).crossings:
        x, y = crossing.at.x / frame.width, crossing.at.y / frame.height
        if crossing.shape == "L" and min(x, y, 1 - x, 1 - y) < _BORDER:
            continue
        at = Vec2(*measure.ground(camera, crossing.at.x, crossing.at.y))
        if any(all(_distance(at, line) < _REACH for line in pair) for pair in square):
            sd = params.pitch_sd * (at.length**2 / height + height)
            label = f"crossing {crossing.shape}"
            sightings.append(Sighting(label, at.length, at.angle, sd, 1.5 * params.bearing_sd, 0.7))
    return sightings


def _way(line: LineSighting) -> float:
    return line.start.angle_to(line.end)


def _distance(point: Vec2, line: LineSighting) -> float:
    return point.distance_to(point.nearest_on_segment(line.start, line.end))
