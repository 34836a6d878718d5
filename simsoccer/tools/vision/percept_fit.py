"""Fit the `percepts` model to what vision achieves on rendered frames.

Real cameras are worse than rendered ones, so the fit only ever makes the model harsher.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import degrees, isnan, nan
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from simsoccer.core.output import PNG, whole_file
from simsoccer.core.robot import RobotModel, SightNoise
from simsoccer.tools.vision.survey import Row, Survey

KINDS = {"ball": ("ball",), "landmark": ("beacon", "goal", "post"), "robot": ("robot",)}
_STEP = 0.5  # m, the width of a band of distances
_FEWEST = 20  # sightings from which a figure is worked out
_OUT_OF_RANGE = 0.5  # the share of misses from which a distance counts as beyond recognition


@dataclass(frozen=True, slots=True)
class Measured:
    """NaN where there were too few cases."""

    distance: float  # m
    missed: float
    distance_error: float  # root mean square, as a share of the distance
    bearing_error_deg: float
    false_per_frame: float


def measure(rows: Sequence[Row], frames: int, distance: float = nan) -> Measured:
    # The model reports a ball that is half visible, and a landmark in full view.
    due = [row for row in rows if not row.false and row.visible >= (0.5 if row.kind == "ball" else 0.95)]
    found = [row for row in due if row.found] + [row for row in rows if row.found and isnan(row.visible)]

    def rms(values: list[float]) -> float:
        return float(np.sqrt(np.mean(np.square(values)))) if len(values) >= _FEWEST else nan

    return Measured(
        distance,
        1 - sum(row.found for row in due) / len(due) if len(due) >= _FEWEST else nan,
        rms([row.distance_error / row.distance for row in found]),
        degrees(rms([row.bearing_error for row in found])),
        sum(row.false for row in rows) / frames,
    )


def by_distance(survey: Survey, kind: str) -> list[Measured]:
    bands: dict[int, list[Row]] = {}
    for row in survey.rows:
        if row.kind in KINDS[kind]:
            bands.setdefault(int(row.distance / _STEP), []).append(row)
    return [measure(rows, survey.frames, (band + 0.5) * _STEP) for band, rows in sorted(bands.items())]


def fitted(model: RobotModel, survey: Survey, frames_per_second: int) -> RobotModel:
    noise, camera = model.noise, model.camera
    for kind, members in KINDS.items():
        reach = getattr(camera, f"{kind}_range")
        bands = [band for band in by_distance(survey, kind) if not isnan(band.missed)]
        while len(bands) > 1 and bands[-1].missed > _OUT_OF_RANGE:
            reach = min(reach, bands.pop().distance - _STEP / 2)
        seen = measure(
            [row for row in survey.rows if row.kind in members and row.distance <= reach], survey.frames
        )
        now = noise.of(kind)
        harsher = SightNoise(
            _at_least(now.distance, seen.distance_error, 2),
            _at_least(now.bearing_deg, seen.bearing_error_deg, 1),
            _at_least(now.missed, seen.missed, 2),
        )
        camera = replace(camera, **{f"{kind}_range": reach})
        noise = replace(noise, **{kind: harsher}) if harsher != now else noise
        if kind == "ball":
            without = survey.frames - sum(row.kind == "ball" and row.found for row in survey.rows)
            rate = seen.false_per_frame * survey.frames / max(without, 1) * frames_per_second
            noise = replace(noise, false_balls=_at_least(noise.false_balls, rate, 2))
    return replace(model, noise=noise, camera=camera)


def _at_least(now: float, measured: float, digits: int) -> float:
    return now if isnan(measured) else max(now, round(measured, digits))


def plot(survey: Survey, model: RobotModel, path: Path) -> None:
    """The measured figures by distance, beside the model's."""
    from matplotlib.figure import Figure

    figure = Figure((10, 6.5), layout="constrained")
    grid = figure.subplots(len(KINDS), 4, sharex="row")
    for axes, kind in zip(grid, KINDS, strict=True):
        bands, noise, reach = (
            by_distance(survey, kind),
            model.noise.of(kind),
            getattr(model.camera, f"{kind}_range"),
        )
        columns = {
            "Missed (%)": ([100 * band.missed for band in bands], 100 * noise.missed),
            "Distance error (%)": ([100 * band.distance_error for band in bands], 100 * noise.distance),
            "Bearing error (deg)": ([band.bearing_error_deg for band in bands], noise.bearing_deg),
            "False, in 1,000 frames": ([1000 * band.false_per_frame for band in bands], nan),
        }
        for axis, (title, (values, modelled)) in zip(axes, columns.items(), strict=True):
            axis.plot([band.distance for band in bands], values, "o-", markersize=3, label="camera")
            axis.plot([0, reach], [modelled] * 2, "--", label="percepts")
            axis.set(title=title if axes[0] is grid[0][0] else "", ylim=(0, None))
        axes[0].set_ylabel(f"{kind.capitalize()}s")
    grid[0][1].legend(frameon=False)
    figure.supxlabel("Distance (m)")
    with whole_file(path, PNG) as file:
        figure.savefig(file, format="png", dpi=80)
