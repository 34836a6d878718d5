"""Measure a robot's walk and motions, and turn the figures into the tables of a robot's file."""

from collections.abc import Callable, Iterator
from math import degrees, radians
from pathlib import Path
from statistics import fmean, median, pstdev
from typing import Annotated, Any, get_args

import msgspec
from msgspec import Meta, Struct, to_builtins

from simsoccer.core.checking import Seed, Spec, checked, given_values
from simsoccer.core.command import Walk
from simsoccer.core.errors import InputError
from simsoccer.core.files import shipped_names
from simsoccer.core.geometry import wrap
from simsoccer.core.league import League
from simsoccer.core.league_files import load_league
from simsoccer.core.output import ROBOT, WRITTEN_BY_US, check_room, write_text
from simsoccer.core.robot import Kick, RobotModel
from simsoccer.core.robot_files import PhysicsMode, fitted, load_robot, robot_reference
from simsoccer.core.toml_text import toml_text
from simsoccer.match.options import MatchOptions
from simsoccer.tools.bodies.trials import Bench, Kicked, Lying

_WALKS, _WALK_SECONDS = 3, 8.0  # in each direction
_ODOMETRY_SECONDS = 3.0
# Shares of the top speeds forward, left and turning, with which odometry is judged.
_MIXED = (0.5, 0.0, 0.0), (0.7, 0.0, 0.3), (0.4, -0.5, 0.0), (-0.5, 0.3, -0.2)
_HOLD_SECONDS = 1.8
_SHORTEST, _FLUFFED, _ASTRAY = 0.1, 1 / 3, radians(45)  # m, and a share of the median; and off its direction


class Conditions(Spec, frozen=True, kw_only=True):
    physics: PhysicsMode = "planar"
    league: str | None = None
    trials: Annotated[int, Meta(ge=1, le=10_000)] = 20  # of each motion
    seed: Seed = 0


class KickFigures(Struct, frozen=True):
    """All but `success` describe the kicks that succeeded, and are None if none did."""

    success: float
    range: float | None = None  # m
    range_scatter: float | None = None  # standard deviation, as a share of the range
    direction_deg: float | None = None
    direction_scatter_deg: float | None = None
    leaves_at: float | None = None  # s into the motion, at which the ball is last touched


class Calibration(Struct, frozen=True):
    robot: str
    physics: str
    trials: int
    forward_speed: float  # m/s
    backward_speed: float
    sideways_speed: float
    turn_speed: float  # rad/s
    odometry_error: float  # m by which the legs misjudge the end of a walk, for each metre
    falls: int  # walks in which it fell
    kicks: dict[str, KickFigures]
    grab: float | None  # the share of tries in which it gets the ball,
    carry: float | None  # and of those, in which it keeps it while turning and stepping
    blocks: dict[str, float]  # the share of shots that each stops
    get_up: dict[str, float]  # the share of tries that work, by how it lies

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        plain: dict[str, Any] = msgspec.to_builtins(self)
        return plain


def calibrate(
    robot: str | Path,
    *,
    write: str | Path | None = None,
    on_progress: Callable[[str], None] | None = None,
    **options: Any,
) -> Calibration:
    """Measure a robot. The options are `physics`, `league`, `trials` and `seed`.

    `write` names a robot file to make, in which both kinds of physics follow the figures.
    """
    conditions = checked(given_values(options), Conditions, source="options")
    model = fitted(load_robot(robot), conditions.physics)
    if write is not None:
        _check_target(Path(write), robot)
    league = home_league(model) if conditions.league is None else load_league(conditions.league)
    found = measure(league, model, conditions, on_progress or (lambda _: None))
    if write is not None:
        table = {"base": robot_reference(robot, Path(write).parent)} | tables(found, model)
        heading = f"{WRITTEN_BY_US}: figures measured on {conditions.physics} physics, not on a real robot.\n"
        write_text(Path(write), heading + toml_text(table), ROBOT)
    return found


def home_league(model: RobotModel) -> League:
    """The shipped league whose standard robot has this body, or else the usual one."""
    leagues = map(load_league, shipped_names("leagues"))
    own = next((league for league in leagues if load_robot(league.robot).skeleton == model.skeleton), None)
    return own or load_league(MatchOptions().league)


def _check_target(path: Path, robot: str | Path) -> None:
    if path.suffix.casefold() != ".toml":
        raise InputError(f"{path}: a robot's file must end in .toml. Give another name.")
    if path.resolve() == Path(robot).resolve():
        raise InputError(
            f"{path}: is the robot that is measured, so it is left alone. Write to another name."
        )
    check_room(path, ROBOT)


def measure(
    league: League, model: RobotModel, conditions: Conditions, tell: Callable[[str], None]
) -> Calibration:
    def benches(what: str, count: int = conditions.trials) -> Iterator[Bench]:
        tell(what)
        return (Bench(league, model, conditions.physics, conditions.seed + number) for number in range(count))

    top = model.walk
    ways = Walk(top.forward), Walk(-top.backward), Walk(left=top.sideways), Walk(turn=top.turn)
    ahead, back, aside, turning = walks = [
        [bench.walk(way, _WALK_SECONDS) for bench in benches("walking", _WALKS)] for way in ways
    ]
    mixed = [
        bench.walk(Walk(forward * top.forward, left * top.sideways, turn * top.turn), _ODOMETRY_SECONDS)
        for forward, left, turn in _MIXED
        for bench in benches("odometry", _WALKS)
    ]
    kicks = {name: [bench.kick(name) for bench in benches(name)] for name in model.kicks}
    held = [bench.hold(_HOLD_SECONDS) for bench in benches("grab")] if model.grab else []
    grabbed = [seconds for seconds in held if seconds is not None]
    return Calibration(
        model.name, conditions.physics, conditions.trials,
        _rounded(fmean(each.velocity.forward for each in ahead)),
        _rounded(fmean(-each.velocity.forward for each in back)),
        _rounded(fmean(each.velocity.left for each in aside)),
        _rounded(fmean(each.velocity.turn for each in turning)),
        _rounded(fmean(each.drift for each in mixed)),
        sum(each.fell for group in (*walks, mixed) for each in group),
        {name: _figures(tries, model.kicks[name]) for name, tries in kicks.items()},
        len(grabbed) / len(held) if held else None,
        _rounded(fmean(seconds > _HOLD_SECONDS - 1e-6 for seconds in grabbed)) if grabbed else None,
        {name: fmean(each.block(name) for each in benches(name)) for name in model.blocks},
        {lying: fmean(each.get_up(lying) for each in benches("getting up")) for lying in get_args(Lying)},
    )  # fmt: skip


def _figures(trials: list[Kicked | None], kick: Kick) -> KickFigures:
    """A try in which the grab before it failed does not count."""
    kicked = [each for each in trials if each is not None]
    least = max(_SHORTEST, _FLUFFED * median([each.way.length for each in kicked] or [0.0]))
    good = [
        each
        for each in kicked
        if each.upright and each.way.length >= least and abs(wrap(each.way.angle - kick.direction)) <= _ASTRAY
    ]
    if not good:
        return KickFigures(0.0)
    ranges = [each.way.length for each in good]
    errors = [degrees(wrap(each.way.angle - kick.direction)) for each in good]
    figures = (
        len(good) / len(kicked), fmean(ranges), pstdev(ranges) / fmean(ranges),
        kick.direction_deg + fmean(errors), pstdev(errors), median(each.touched_at or 0.0 for each in good),
    )  # fmt: skip
    return KickFigures(*map(_rounded, figures))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def tables(found: Calibration, model: RobotModel) -> dict[str, Any]:
    """The changes to a robot's file. What never worked is left as it is."""
    speeds = (
        found.forward_speed,
        found.backward_speed,
        found.sideways_speed,
        _rounded(degrees(found.turn_speed)),
    )
    keys = "forward", "backward", "sideways", "turn_deg"
    changes: dict[str, Any] = {"walk": {key: top for key, top in zip(keys, speeds, strict=True) if top > 0}}
    for name, figures in found.kicks.items():
        if figures.leaves_at is not None:
            kick, measured = model.kicks[name], to_builtins(figures)
            leaves = min(measured.pop("leaves_at"), kick.duration)
            measured["fluffed"] = _rounded(1 - measured.pop("success"))
            measured["window"] = _rounded(max(leaves - 0.1, 0.0)), leaves
            measured["range_scatter"] = min(measured["range_scatter"], 1.0)
            changes.setdefault("kicks", {})[name] = to_builtins(kick) | measured
    if model.grab is not None and found.grab is not None:
        changes["grab"] = to_builtins(model.grab) | {"fumbled": _rounded(1 - found.grab)}
    return changes | {"articulated": changes} if found.physics == "articulated" else changes
