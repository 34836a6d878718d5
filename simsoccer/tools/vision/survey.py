"""Measure the agent's vision against the truth, on frames rendered from real play."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import nan

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.vision import Vision
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.senses import Percepts, Sighting
from simsoccer.motion.body import KinematicModel
from simsoccer.tools.vision.footage import Shot

Shares = dict[str, float]  # by label, as `Shot.visible` gives them
_UNIFORMS = {"home": "red", "away": "blue"}


@dataclass(frozen=True, slots=True)
class Row:
    """An object that is at least partly in view, or a sighting of nothing."""

    frame: int
    kind: str  # ball, beacon, goal, post, robot, line or gap
    label: str  # the true one, or that of a false sighting
    distance: float  # m; the true one, or that of a false sighting
    visible: float  # the share in view and unhidden. The other kinds have NaN, and a row only if found.
    framed: float  # the same, had no robot been in the way
    found: bool = False
    wrong_identity: bool = False  # found, but under another label
    false: bool = False
    distance_error: float = nan  # m, seen less true
    bearing_error: float = nan  # rad
    distance_sd: float = nan  # as reported
    bearing_sd: float = nan


@dataclass(frozen=True, slots=True)
class Survey:
    frames: int
    rows: list[Row]


def survey(shots: Iterable[Shot], params: VisionParams | None = None) -> Survey:
    """Vision gets what an agent gets: the image, and a pose from noisy joint angles."""
    pipelines: dict[str, tuple[Vision, KinematicModel]] = {}
    rows: list[Row] = []
    frames = 0
    for shot in shots:
        player = shot.header.players[shot.index]
        model = shot.header.robot_of(player)
        if model.name not in pipelines:
            pipelines[model.name] = (
                Vision(shot.header.league, model, params or VisionParams()),
                KinematicModel(model),
            )
        vision, kinematic_model = pipelines[model.name]
        percepts = vision.see(
            shot.image(), kinematic_model.camera_pose(shot.joints()), _UNIFORMS[player.side]
        )
        rows += compare(frames, shot, percepts)
        frames += 1
    return Survey(frames, rows)


def compare(
    frame: int, shot: Shot, percepts: Percepts, known: tuple[Shares, Shares] | None = None
) -> Iterator[Row]:
    """A sighting is of the object of its kind that lies nearest to it, if one lies near at all."""
    missing, (shares, framed) = _things(shot), known or (shot.visible(), shot.framed())
    for seen in (*filter(None, [percepts.ball]), *percepts.landmarks, *percepts.robots):
        kind = _kind(seen.label)
        near = [
            (label != seen.label, _mismatch(seen, place), key)
            for key, (label, place) in missing.items()
            if _kind(label) == kind and shares.get(label, 1.0) > 0 and _mismatch(seen, place) <= 1
        ]
        if not near:
            yield Row(frame, kind, seen.label, seen.distance, 0.0, 0.0, false=True)
            continue
        label, place = missing.pop(min(near)[2])
        yield Row(
            frame, kind, label, place.length, shares.get(label, nan), framed.get(label, nan),
            True, label != seen.label, False,
            seen.distance - place.length, wrap(seen.bearing - place.angle), seen.distance_sd, seen.bearing_sd,
        )  # fmt: skip
    for label, place in missing.values():
        if shares.get(label, 0.0) > 0:
            yield Row(frame, _kind(label), label, place.length, shares[label], framed[label])
    yield from _lines(frame, shot, percepts)
    yield from _gaps(frame, shot, percepts)


def _lines(frame: int, shot: Shot, percepts: Percepts) -> Iterator[Row]:
    """The error is that of the worse end, from the nearest line of the field."""
    pose, lines = shot.world.robots[shot.index].pose, shot.header.league.field.lines()
    for seen in percepts.lines:
        ends = pose.to_field(seen.start), pose.to_field(seen.end)
        error = min(max(end.distance_to(end.nearest_on_segment(*line)) for end in ends) for line in lines)
        distance = max(seen.start.length, seen.end.length)
        false = error > 0.05 + 0.2 * distance
        yield Row(frame, "line", "line", distance, nan, nan, not false, False, false, error)


def _gaps(frame: int, shot: Shot, percepts: Percepts) -> Iterator[Row]:
    """A gap is false if a shot through its middle would miss the goal, or hit the middle of a robot."""
    things = _things(shot).values()
    for gap in percepts.gaps:
        posts = [place for label, place in things if label.startswith(f"post {gap.colour}")]
        distance, aim = max(post.length for post in posts), Vec2.polar(1.0, gap.middle)
        sides = [wrap(post.angle - gap.middle) for post in posts]
        robots = [place for label, place in things if _kind(label) == "robot" and place.length > 0.3]
        hits = any(
            each.distance_to(each.nearest_on_segment(aim * 0, aim * distance)) < 0.05 for each in robots
        )
        false = hits or not min(sides) - 0.02 < 0 < max(sides) + 0.02
        yield Row(frame, "gap", f"gap {gap.colour}", distance, nan, nan, not false, False, false)


def _things(shot: Shot) -> dict[int, tuple[str, Vec2]]:
    """Each object's label, and its place in the robot's frame."""
    world, players = shot.world, shot.header.players
    things = [("ball", Vec2(world.ball.x, world.ball.y))]
    things += [(mark.label, mark.position) for mark in shot.header.league.landmarks()]
    things += [
        ("teammate" if players[i].side == players[shot.index].side else "opponent", Vec2(robot.x, robot.y))
        for i, robot in enumerate(world.robots)
        if i != shot.index and i not in shot.benched
    ]
    pose = world.robots[shot.index].pose
    return {key: (label, pose.to_local(place)) for key, (label, place) in enumerate(things)}


def _kind(label: str) -> str:
    return "robot" if label in ("teammate", "opponent") else label.partition(" ")[0]


def _mismatch(seen: Sighting, place: Vec2) -> float:
    """Above 1, it is too far off to be the same thing: 0.1 rad and 0.15 m aside, or half as far again."""
    aside = abs(wrap(seen.bearing - place.angle)) / (0.1 + 0.15 / max(place.length, 0.05))
    return max(aside, abs(seen.distance - place.length) / (0.5 * place.length + 0.15))
