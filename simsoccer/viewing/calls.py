"""What the referee has called, as every view shows it: the ground to keep clear, gestures and whistles."""

from collections.abc import Sequence
from typing import NamedTuple

from simsoccer.core.game import Event, Frame, Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.players import SIDES
from simsoccer.sensors.camera.shapes import Point3
from simsoccer.viewing import wording
from simsoccer.viewing.palette import GOLD, INK, RAISED, TEAM, TEAM_LIGHT, WHITE, Colour, mix

ZONE_RIM = 0.03  # m
_WHISTLE_SECONDS = 1.5  # for which one shows
_SHIRT, _TROUSERS, _SKIN, _HAIR = (228, 230, 234), (24, 26, 32), (224, 172, 138), (92, 64, 44)
_STRIPES = ((0.045, -0.084), (0.125, -0.066), (0.045, 0.084), (0.125, 0.066))  # on each half of the shirt


class Zone(NamedTuple):
    """Ground that the opponents of the team with the kick must stay off."""

    centre: Vec2
    reach: Vec2  # half its length and width
    circle: bool
    colour: Colour


class Limb(NamedTuple):
    """A capsule in the world's frame."""

    colour: Colour
    a: Point3
    b: Point3
    radius: float


def zone(league: League, board: Scoreboard) -> Zone | None:
    field, rules, spot = league.field, league.rules.set_plays, board.set_play_spot
    if rules is None or board.set_play is None or board.state not in ("ready", "set", "playing"):
        return None
    colour = WHITE if board.drop_ball else TEAM_LIGHT[board.kickoff]
    if board.set_play == "penalty_kick":
        reach = Vec2(field.penalty_area_depth, field.penalty_area_width) * 0.5
        return Zone(Vec2(board.end(board.kickoff) * (field.length / 2 - reach.x), 0.0), reach, False, colour)
    if board.set_play == "kickoff":
        return Zone(Vec2(0.0, 0.0), Vec2(field.circle_radius, field.circle_radius), True, colour)
    return None if spot is None else Zone(spot, Vec2(rules.distance, rules.distance), True, colour)


def referee(league: League, board: Scoreboard) -> list[Limb]:
    """The head referee, who faces the field, in a league whose robots watch for signals. The lowest first."""
    if league.rules.signals is None:
        return []
    place = league.referee_place
    pointing = -board.end(board.gesture) if board.gesture in ("home", "away") else 0

    def limb(colour: Colour, a: Point3, b: Point3, radius: float) -> Limb:
        start, stop = ((place.x + x, place.y + y, z) for x, y, z in (a, b))
        return Limb(colour, start, stop, radius)

    limbs = [
        limb(_SKIN, (0, 0, 1.45), (0, -0.015, 1.61), 0.05),
        limb(_SKIN, (0, -0.02, 1.58), (0, -0.02, 1.63), 0.088),
        limb(_HAIR, (0, 0.005, 1.65), (0, 0.0, 1.655), 0.09),
    ]
    for side in (1, -1):
        shoulder, elbow, hand = (0.19 * side, 0.0, 1.39), (0.24 * side, 0.0, 1.12), (0.25 * side, -0.05, 0.85)
        if board.gesture == "ready":
            elbow, hand = (0.32 * side, -0.04, 1.65), (0.3 * side, -0.2, 1.95)
        elif side == pointing:
            elbow, hand = (0.47 * side, 0, 1.4), (0.78 * side, 0, 1.4)
        limbs += [
            limb(_TROUSERS, (0.1 * side, 0.04, 0.04), (0.11 * side, -0.12, 0.04), 0.04),
            limb(_TROUSERS, (0.1 * side, 0.02, 0.12), (0.085 * side, 0, 0.88), 0.075),
            limb(_SHIRT, (0.06 * side, 0, 0.98), (0.08 * side, 0, 1.35), 0.105),
            *(limb(_TROUSERS, (x * side, y, 0.97), (x * side, y, 1.385), 0.025) for x, y in _STRIPES),
            limb(_SHIRT, shoulder, elbow, 0.05),
            limb(_SKIN, elbow, hand, 0.038),
        ]
    return sorted(limbs, key=lambda each: each.b[2])


def whistled(news: Sequence[Event], now: float) -> bool:
    return any(each.kind == "whistle" and -1e-3 <= now - each.time < _WHISTLE_SECONDS for each in news)


def announcements(frame: Frame, news: Sequence[Event]) -> list[tuple[str, Colour, Colour]]:
    """Words, their colour and their plate's."""
    board, chips = frame.board, list[tuple[str, Colour, Colour]]()
    if text := wording.restart(board):
        chips.append((text, WHITE, RAISED if board.drop_ball else mix(TEAM[board.kickoff], INK, 0.15)))
    if whistled(news, frame.time):
        chips.append(("Whistle", INK, GOLD))
    if text := wording.gesture(board):
        chips.append((text, INK, GOLD))
    if board.state == "playing" and any(board.indirect):
        sides = [side for side, waits in zip(SIDES, board.indirect, strict=True) if waits]
        chips.append((wording.indirect(sides), WHITE, RAISED))
    if board.announced is not None:
        chips.append((wording.told(board.announced, board), GOLD, RAISED))
    return chips
