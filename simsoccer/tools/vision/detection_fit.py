"""Measure modern vision on rendered frames beside the percepts model, and fit that model to it.

Both look at the same moments. Real cameras are worse than rendered ones, so the fit only makes the
model harsher.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import isnan, nan, sqrt

from msgspec.structs import replace

from simsoccer.agents.vision.modern.pipeline import ModernPipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.core.robot import RobotModel
from simsoccer.tools.vision.footage import Shot
from simsoccer.tools.vision.survey import Row, compare

# By the name of its rate in a robot's file: a survey's kind.
KINDS = {
    "ball": "ball", "line": "line", "crossing": "crossing", "circle": "circle", "mark": "penalty",
    "post": "post", "robot": "robot",
}  # fmt: skip
_FEWEST = 30  # sightings from which a figure is worked out


@dataclass(slots=True)
class Tally:
    """Of one source of percepts."""

    rows: list[Row] = field(default_factory=list)

    def found(self, kind: str) -> list[Row]:
        return [row for row in self.rows if row.kind == kind and row.found]

    def false(self, kind: str) -> int:
        return sum(row.kind == kind and row.false for row in self.rows)

    def error(self, kind: str) -> float:
        """Of the distance: the root mean square, as a share."""
        return _rms([row.distance_error / max(row.distance, 0.3) for row in self.found(kind)])

    def honesty(self, kind: str) -> tuple[float, float]:
        """The errors of distance and bearing, in the standard deviations that came with them. 1 is honest."""
        rows = self.found(kind)
        return _rms([r.distance_error / r.distance_sd for r in rows]), _rms(
            [r.bearing_error / r.bearing_sd for r in rows]
        )


@dataclass(slots=True)
class Comparison:
    frames: int = 0
    camera: Tally = field(default_factory=Tally)
    model: Tally = field(default_factory=Tally)


def compare_with_model(shots: Iterable[Shot], params: VisionParams | None = None) -> Comparison:
    both, pipeline = Comparison(), None
    for shot in shots:
        pipeline = pipeline or ModernPipeline(
            shot.header.league, shot.header.robots[0], params or VisionParams(survey_every=1)
        )
        before, now = shot.senses()
        pipeline.perceive(before)
        shares = shot.visible(), shot.framed()
        both.camera.rows += compare(both.frames, shot, pipeline.perceive(now), shares)
        both.model.rows += compare(both.frames, shot, shot.modelled.percepts, shares)
        both.frames += 1
    return both


def fitted(robot: RobotModel, both: Comparison) -> RobotModel:
    assert robot.detection is not None
    detection, lasting = robot.detection, robot.detection.false_seconds
    camera, model, rates = both.camera, both.model, {}
    for name, kind in KINDS.items():
        if (modelled := len(model.found(kind))) >= _FEWEST:
            rates[name] = round(
                getattr(detection.rates, name) * min(1.0, len(camera.found(kind)) / modelled), 2
            )
    told = [Counter(row.wrong_identity for row in each.found("robot")) for each in (camera, model)]
    if min(each.total() for each in told) >= _FEWEST:
        right = [each[False] / each.total() for each in told]
        rates["jersey"] = round(detection.rates.jersey * min(1.0, right[0] / right[1]), 2)

    def false_rate(now: float, kind: str) -> float:
        return max(now, round(camera.false(kind) / both.frames / lasting, 2))

    false, worse = (
        detection.false_rates,
        [camera.error(kind) / model.error(kind) for kind in ("ball", "robot")],
    )
    point, foot = (1.0 if isnan(each) else max(each, 1.0) for each in worse)
    detection = replace(
        detection,
        rates=replace(detection.rates, **rates),
        false_rates=replace(
            false, lines=false_rate(false.lines, "line"), posts=false_rate(false.posts, "post"),
            marks=false_rate(false.marks, "penalty"),
        ),
        point_deg=round(detection.point_deg * point, 2), foot_deg=round(detection.foot_deg * foot, 2),
    )  # fmt: skip
    noise = replace(robot.noise, false_balls=false_rate(robot.noise.false_balls, "ball"))
    return replace(robot, detection=detection, noise=noise)


def _rms(values: list[float]) -> float:
    return sqrt(sum(each * each for each in values) / len(values)) if len(values) >= _FEWEST else nan
