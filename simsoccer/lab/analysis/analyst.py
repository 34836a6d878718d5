"""`Analyst`: the observer that analyses a match. In most ticks it only keeps the frame."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile

from msgspec.structs import replace

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.core.players import SIDES, Side, other_side
from simsoccer.lab.analysis.beliefs import is_lost, is_mirrored, mistakes_ball
from simsoccer.lab.analysis.causes import BuildUp, explain
from simsoccer.lab.analysis.possession import Possession
from simsoccer.lab.analysis.recent import RecentFrames
from simsoccer.lab.analysis.records import LEAD_IN, Analysis, Goal, Pass, Shot, TeamPlay

OTHER_ROLES = "(other)"
_MOST_ROLES, _LONGEST_ROLE = 16, 40  # A team may put anything in a role, even the time.
_SAMPLES_PER_SECOND = 2
_TIMES = ("seconds", "believing", "lost", "mirrored", "no_ball", "wrong_ball", "fallen", "defending")


@dataclass(slots=True)
class _Team:
    shots: list[Shot] = field(default_factory=list)
    passes: list[Pass] = field(default_factory=list)
    losses: list[tuple[int, int]] = field(default_factory=list)
    last_loss: tuple[float, Vec2] | None = None
    roles: Counter[str] = field(default_factory=Counter)  # samples
    samples: Counter[str] = field(default_factory=Counter)  # by the names in `_TIMES`


class Analyst:
    """Give it every frame of a match. A shoot-out is left out."""

    def __init__(self, header: MatchHeader) -> None:
        self._header, rate = header, header.league.ticks_per_second
        self._interval = max(1, rate // _SAMPLES_PER_SECOND)
        # A slow shot may take as long to arrive as its build-up lasted.
        self.recent = RecentFrames(round(2 * LEAD_IN * rate) + 1)
        self.goals: list[Goal] = []
        self._teams = {side: _Team() for side in SIDES}
        self._sides = [player.side for player in header.players]
        self._possession = Possession()
        self._ticks = self._samples = 0
        self._shooting: Side | None = None  # whose shot is the last kick
        self._passing: Event | None = None  # the pass that is on its way

    def __call__(self, frame: Frame) -> None:
        if frame.world.touches and _in_play(frame):
            self._touch(frame)
        if frame.events and frame.board.shootout is None:
            for event in frame.events:
                self._follow(event, frame)
        self._ticks += 1
        if self._ticks % self._interval == 0 and _in_play(frame):
            self._sample(frame)
        self.recent.add(frame)

    def analysis(self) -> Analysis:
        def seconds(samples: int) -> float:
            return round(samples * self._interval * self._header.league.tick, 1)

        teams = {
            side: TeamPlay(
                team.shots, team.passes, team.losses,
                roles={role: seconds(count) for role, count in sorted(team.roles.items())},
                **{name: seconds(team.samples[name]) for name in _TIMES},
            )
            for side, team in self._teams.items()
        }  # fmt: skip
        return Analysis(seconds(self._samples), teams, self.goals)

    def _touch(self, frame: Frame) -> None:
        world, passing = frame.world, self._passing
        self._settle(frame)
        for index in world.touches:
            self._possession.touch(self._sides[index], frame.time, world.ball.position)
        if passing is not None and any(self._header.players[i].name != passing.by for i in world.touches):
            self._end_pass(frame, completed=any(each.kind == "pass_completed" for each in frame.events))

    def _follow(self, event: Event, frame: Frame) -> None:
        # The referee may have moved the ball in this frame, and changed ends.
        kind, side, before = event.kind, event.side, self.recent.last or frame
        if kind in ("kick", "ball_out", "goal", "set_play", "game_stuck", "half_time", "full_time"):
            self._end_pass(before, completed=False)
        if kind == "goal":
            self._goal(event, frame, before)
        if kind in ("kick", "ball_out", "kickoff"):
            self._shooting = None
        if kind == "kickoff":
            self._possession = Possession()
            for team in self._teams.values():
                team.last_loss = None
        elif side is None:
            return
        elif kind == "shot" and event.position is not None:
            self._teams[side].shots.append(Shot(*_cm(event.position * before.board.end(side)), "stopped"))
            self._shooting = side
        elif kind == "save" and self._shooting is not None:
            self._end_shot(self._shooting, "saved")
        elif kind == "pass" and event.position is not None:
            self._passing, (x, y) = event, _cm(event.position * before.board.end(side))
            self._teams[side].passes.append(Pass(x, y, x, y, False))
        elif kind == "set_play":
            self._settle(before, now=True)
            self._possession.touch(side, event.time, before.world.ball.position)
            self._settle(before, now=True)

    def _goal(self, event: Event, frame: Frame, before: Frame) -> None:
        assert event.side is not None
        if self._shooting == event.side:
            self._end_shot(event.side, "goal")
        if frame.board.score == before.board.score:  # A team that broke the radio's budget scores no more.
            return
        if self._possession.side != event.side:
            self._settle(before, now=True)
        frames = list(takewhile(_in_play, reversed(self.recent.since())))[::-1] or [before]
        events = [each for recent in frames for each in recent.events]
        build_up = BuildUp(frames, events, self._teams[other_side(event.side)].last_loss)
        self.goals.append(explain(self._header, event, frame.board.score, build_up))

    def _end_shot(self, side: Side, outcome: str) -> None:
        shots = self._teams[side].shots
        shots[-1] = replace(shots[-1], outcome=outcome)

    def _end_pass(self, frame: Frame, *, completed: bool) -> None:
        if self._passing is not None and (side := self._passing.side) is not None:
            passes, (x, y) = self._teams[side].passes, _cm(frame.world.ball.position * frame.board.end(side))
            passes[-1] = replace(passes[-1], end_x=x, end_y=y, completed=completed)
        self._passing = None

    def _settle(self, frame: Frame, *, now: bool = False) -> None:
        if (loss := self._possession.settle(frame.time, now=now)) is not None:
            team, place = self._teams[loss[0]], loss[2] * frame.board.end(loss[0])
            team.losses.append(_cm(place))
            team.last_loss = loss[1], place

    def _sample(self, frame: Frame) -> None:
        self._samples += 1
        self._settle(frame)
        if self._possession.side is not None:
            self._teams[other_side(self._possession.side)].samples["defending"] += 1
        board, field = frame.board, self._header.league.field
        ends = {side: board.end(side) for side in SIDES}
        balls = {side: frame.world.ball.position * end for side, end in ends.items()}
        for side, robot, belief, penalty in zip(
            self._sides, frame.world.robots, frame.beliefs, board.penalties, strict=True
        ):
            if penalty is not None:
                continue
            samples, roles = self._teams[side].samples, self._teams[side].roles
            samples["seconds"] += 1
            if robot.fallen:
                samples["fallen"] += 1
            if belief is None:
                continue
            samples["believing"] += 1
            if role := belief.role[:_LONGEST_ROLE]:
                roles[role if role in roles or len(roles) < _MOST_ROLES else OTHER_ROLES] += 1
            true = robot.pose.for_end(ends[side])
            if is_lost(belief.pose, true, field):
                samples["lost"] += 1
                samples["mirrored"] += is_mirrored(belief.pose, true, field)
            if mistakes_ball(belief, true, balls[side], field):
                samples["no_ball" if belief.ball is None else "wrong_ball"] += 1


def _in_play(frame: Frame) -> bool:
    return frame.board.state == "playing" and frame.board.shootout is None


def _cm(place: Vec2) -> tuple[int, int]:
    return round(100 * place.x), round(100 * place.y)
