"""A staged attack. Places are shares of the field's length, with the defenders' goal at x = -0.5."""

from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from math import pi

from simsoccer.core.command import Belief
from simsoccer.core.game import Event, Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.players import SIDES, Player, other_side
from simsoccer.lab.analysis.analyst import Analyst
from simsoccer.simulation.options import SimulationOptions, load_equipment

SHOT, GOAL = 14.0, 14.6  # s
SPOT, NET = (-0.3, 0.0), (-0.51, 0.05)
ROBOTS = ("keeper", "back", "wing", "their keeper", "striker", "their wing")


@cache
def header(league):
    rules, robots = load_equipment(SimulationOptions(league=league))
    players = tuple(Player(side, number) for side in SIDES for number in (1, 2, 3))
    return MatchHeader(("a", "b"), rules, robots, players, 0, "truth", "")


@dataclass
class Stage:
    """As it stands, a marked striker beats a keeper that has done nothing wrong."""

    way: tuple = ()  # the ball's (time, place) before the shot, from which it rolls to the next
    spot: tuple = SPOT
    flight: tuple = ()  # likewise, after the shot
    touches: dict = field(default_factory=dict)  # robots, by time, beside the shot
    kicked: bool = True
    places: dict = field(default_factory=dict)  # by robot
    believed: dict = field(default_factory=dict)  # errors of x and of the heading, or "mirrored", by robot
    balls: dict = field(default_factory=dict)  # errors of the believed ball's y, or None, by robot
    wrong_from: float = 0.0  # s, for those two
    fallen: tuple = ()
    off: tuple = ()
    events: tuple = ()  # (time, kind, "ours" or "theirs")
    set_play: tuple = ()  # its kind, and until when the scoreboard shows it
    believing: bool = True
    counts: bool = True  # the goal

    def analysis(self, league="nao2025", side="home", half=1):
        analyst = Analyst(header(league))
        for frame in self.frames(league, side, half):
            analyst(frame)
        return analyst.analysis()

    def frames(self, league, side, half):
        length, rate = header(league).league.field.length, header(league).league.ticks_per_second
        order = ROBOTS if side == "home" else ROBOTS[3:] + ROBOTS[:3]
        end = 1 if (side == "home") == (half == 1) else -1
        sides = {"ours": side, "theirs": other_side(side)}
        places = {
            "keeper": (-0.47, 0.0), "back": (-0.35, -0.04), "wing": (0.1, 0.2), "their keeper": (0.47, 0.0),
            "striker": (self.spot[0] + 0.02, self.spot[1]), "their wing": (0.0, -0.2),
        } | self.places  # fmt: skip
        poses = {name: Pose(length * x, length * y, 0.0) for name, (x, y) in places.items()}
        robots = tuple(
            RobotState(*_parts(poses[name].for_end(end)), fallen=int(name in self.fallen)) for name in order
        )
        way = [(0.0, self.way[0][1] if self.way else self.spot), *self.way, (SHOT, self.spot), *self.flight]
        way = [(round(time * rate), Vec2(*place) * length) for time, place in [*way, (GOAL, NET)]]
        touches = {round(time * rate): name for time, name in ({SHOT: "striker"} | self.touches).items()}
        penalties = tuple("pick_up" if name in self.off else None for name in order)
        for (first, start), (last, stop) in pairwise(way):
            speed = (stop - start) * (rate / (last - first) * end)
            for tick in range(first, last):
                time, ball = tick / rate, start + (stop - start) * ((tick - first) / (last - first))
                touched = (order.index(touches[tick]),) if touches.get(tick) else ()
                kicker = touched[0] if touched and self.kicked else None
                state = BallState(end * ball.x, end * ball.y, speed.x, speed.y)
                world = WorldState(state, robots, touched, kicker)
                restart = self.set_play[0] if self.set_play and time <= self.set_play[1] else None
                board = Scoreboard("playing", half, 9, (0, 0), side, penalties, (0,) * 6, set_play=restart)
                beliefs = tuple(self._belief(name, poses[name], ball, time, length) for name in order)
                events = tuple(
                    Event(time, kind, sides[whose], f"{sides[whose]}2", position=state.position)
                    for when, kind, whose in self.events
                    if round(when * rate) == tick
                )
                yield Frame(time, world, board, beliefs, events)
        score = (0, 0) if not self.counts else (0, 1) if side == "home" else (1, 0)
        board = Scoreboard("ready", half, 9, score, side, penalties, (0,) * 6)
        yield Frame(GOAL, WorldState(state, robots), board, beliefs, (Event(GOAL, "goal", other_side(side)),))

    def _belief(self, name, true, ball, time, length):
        if name not in ROBOTS[:3] or not self.believing:
            return None
        wrong = time >= self.wrong_from
        error = self.believed.get(name, (0, 0)) if wrong else (0, 0)
        off = self.balls.get(name, 0.0) if wrong else 0.0
        pose = (
            Pose(-true.x, -true.y, pi)
            if error == "mirrored"
            else Pose(true.x + length * error[0], true.y, error[1])
        )
        seen = None if off is None else pose.to_field(true.to_local(ball + Vec2(0.0, length * off)))
        return Belief(pose, ball=seen, role=name)


def _parts(pose):
    return pose.x, pose.y, pose.theta
