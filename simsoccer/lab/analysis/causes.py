"""What the record shows before a goal. docs/reports.md defines each cause, and must agree with this file.

Places are in the frame of the side that conceded: its own goal is at -x.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import hypot
from typing import NamedTuple

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import other_side
from simsoccer.lab.analysis.beliefs import is_lost, mistakes_ball
from simsoccer.lab.analysis.records import LEAD_IN, Goal


class Cause(NamedTuple):
    label: str
    meaning: str


CAUSES = {
    "own_goal": Cause("Own goal", "A defender sent in a ball that was not going in."),
    "no_keeper": Cause("No keeper", "The keeper was off the field, or the team had none."),
    "keeper_down": Cause("Keeper on the ground", "It lay fallen, or had already dived, at the shot."),
    "keeper_lost": Cause("Keeper lost", "It was wrong about its own place or heading."),
    "keeper_blind": Cause("Keeper did not see the ball", "It had no ball, or had it in the wrong place."),
    "keeper_out_of_place": Cause("Keeper out of place", "It was not between the ball and the goal."),
    "keeper_touched": Cause("Through the keeper", "It touched the shot, which still went in."),
    "keeper_beaten": Cause("Keeper beaten", "It stood ready and in place, and did not reach the shot."),
    "defender_lost": Cause("Defender lost", "A field player in its own half was wrong about its pose."),
    "defender_blind": Cause(
        "Defender did not see the ball", "The nearest field player had no ball, or a wrong one."
    ),
    "defender_down": Cause("Defender on the ground", "The nearest field player lay fallen."),
    "robot_short": Cause("A robot short", "A field player was off the field."),
    "unmarked": Cause("Attacker unmarked", "No field player was near the ball at the shot."),
    "outrun": Cause("Nobody behind the ball", "The ball came near with no field player goal-side of it."),
    "lost_in_own_half": Cause("Ball lost in own half", "The team had just lost possession there."),
    "rebound": Cause("Rebound", "A defender had just stopped another shot."),
    "set_play": Cause("After a set play", "A free kick, corner, kick-in or throw-in had just been taken."),
    "kickoff": Cause("After a kick-off", "A kick-off had just been taken."),
    "long_shot": Cause("Long shot", "It came from over a third of the field's length away."),
    "walked_in": Cause("Walked in", "The attacker's last touch was no kick."),
}

_RESTARTS = {"kickoff": "kickoff", "ball_out": "set_play", "set_play": "set_play"}  # causes, by event
_MARKING = 0.1  # of the field's length
_NEAR, _LONG = 1 / 4, 1 / 3  # likewise, from the goal
_BELIEF_SECONDS = 1.0  # before the shot, for most of which a belief has to be wrong
_ONE_KICK = 0.5  # s for which the ball may go on touching the robot that has kicked it


class BuildUp(NamedTuple):
    """What led to a goal."""

    frames: Sequence[Frame]  # of open play without a break, up to the one before the goal's
    events: Sequence[Event]  # of those frames
    loss: tuple[float, Vec2] | None  # when and where the conceding side last lost possession


def explain(header: MatchHeader, goal: Event, score: tuple[int, int], before: BuildUp) -> Goal:
    attack = _Attack(header, goal, before)
    found = dict(attack.causes())
    causes = tuple(key for key in CAUSES if key in found)
    suspects = [*(found[key] for key in causes), attack.keeper, *attack.ours]
    robot = next((header.players[index].name for index in suspects if index is not None), None)
    place = -attack.ball(attack.shot)
    return Goal(
        round(goal.time, 3), other_side(attack.side), score, goal.by, round(attack.shot.time, 3),
        (round(100 * place.x), round(100 * place.y)), causes, robot,
    )  # fmt: skip


class _Attack:
    """The shot is the attackers' last touch, or the touch that made an own goal."""

    def __init__(self, header: MatchHeader, goal: Event, before: BuildUp) -> None:
        assert goal.side is not None
        self.side = side = other_side(goal.side)
        self._league, self._field, self._before = header.league, header.league.field, before
        self._frames = frames = before.frames
        self._end = frames[-1].board.end(side)
        self._body = header.robots[side == "away"].body
        self.ours = ours = [index for index, player in enumerate(header.players) if player.side == side]
        number = frames[-1].board.keepers[side == "away"]
        self.keeper = next((index for index in ours if header.players[index].number == number), None)
        self._goal = Vec2(-self._field.length / 2, 0.0)
        touches = [(at, index) for at, frame in enumerate(frames) for index in frame.world.touches]
        self._at = max((at for at, index in touches if index not in ours), default=0)
        self._since = [(at, index) for at, index in touches if at > self._at]
        self._own = self._own_goal()
        self._attacked = any(index not in ours for _, index in touches)
        if self._own is not None:
            self._at = self._own[0]
        self.shot = frames[self._at]

    def ball(self, frame: Frame) -> Vec2:
        return frame.world.ball.position * self._end

    def causes(self) -> Iterator[tuple[str, int | None]]:
        """Each with the robot that it is about, if any."""
        if self._own is not None:
            yield "own_goal", self._own[1]
        yield from self._of_keeper()
        yield from self._of_defenders()
        yield from ((cause, None) for cause in self._of_play())

    def _own_goal(self) -> tuple[int, int] | None:
        """The defender's touch after which the ball was going in for good, if it was not going in before."""
        frames = self._frames
        turning = [(at, index) for at, index in self._since if not self._going_in(frames[at - 1])]
        if not turning:
            return None
        first, last = self._since[0][0], turning[-1][0]
        # A shot that squeezes past a defender may touch it several times, and wobble meanwhile.
        squeezed = turning[0][0] != first and frames[last].time - frames[first].time <= _ONE_KICK
        return None if squeezed else turning[-1]

    def _going_in(self, frame: Frame) -> bool:
        ball, state = self.ball(frame), frame.world.ball
        vx, vy, to_line = state.vx * self._end, state.vy * self._end, ball.x - self._goal.x
        if vx >= 0:
            return False
        reach = hypot(vx, vy) * -vx / (2 * self._league.ball.deceleration)
        return reach > to_line and abs(ball.y - vy * to_line / vx) < self._league.goals.post_y

    def _of_keeper(self) -> Iterator[tuple[str, int | None]]:
        keeper, shot = self.keeper, self.shot
        if keeper is None or shot.board.penalties[keeper] is not None:
            yield "no_keeper", None
            return
        attacked = self._own is None
        found = {
            "keeper_down": bool(shot.world.robots[keeper].fallen),
            "keeper_lost": self._lost(keeper),
            "keeper_blind": self._blind(keeper),
            "keeper_out_of_place": attacked and not self._covers(keeper),
            "keeper_touched": attacked and any(index == keeper for _, index in self._since),
        }
        found["keeper_beaten"] = attacked and not any(found.values())
        yield from ((cause, keeper) for cause, holds in found.items() if holds)

    def _covers(self, keeper: int) -> bool:
        """Whether it is in its penalty area, with some of its body in the triangle of ball and posts."""
        # That triangle shrinks to nothing as a ball is walked in, so take an earlier moment then.
        half = self._league.goals.width / 2
        posts = self._goal + Vec2(0.0, -half), self._goal + Vec2(0.0, half)
        earlier = (self._frames[at] for at in range(self._at, -1, -1))
        frame = next((f for f in earlier if _gap(self.ball(f), *posts) >= half / 2), self.shot)
        place, ball = self._pose(frame, keeper).position, self.ball(frame)
        if not self._field.in_penalty_area(place.x, place.y, -1, self._body.radius):
            return False
        edges = (posts, (posts[1], ball), (ball, posts[0]))
        turns = [(b.x - a.x) * (place.y - a.y) - (b.y - a.y) * (place.x - a.x) for a, b in edges]
        inside = min(turns) > 0 or max(turns) < 0
        return inside or any(_gap(place, *edge) <= self._body.radius for edge in edges)

    def _of_defenders(self) -> Iterator[tuple[str, int | None]]:
        shot, ball = self.shot, self.ball(self.shot)
        players = [index for index in self.ours if index != self.keeper]
        places = {i: self._pose(shot, i).position for i in players if shot.board.penalties[i] is None}
        if len(places) < len(players):
            yield "robot_short", None
        if not places:
            return
        near = sorted(places, key=lambda index: places[index].distance_to(ball))
        if lost := [index for index in near if places[index].x < 0 and self._lost(index)]:
            yield "defender_lost", lost[0]
        if shot.world.robots[near[0]].fallen:
            yield "defender_down", near[0]
        elif self._blind(near[0]):
            yield "defender_blind", near[0]
        if self._own is None:
            if places[near[0]].distance_to(ball) > _MARKING * self._field.length:
                yield "unmarked", near[0]
            if self._outrun(players):
                yield "outrun", near[0]

    def _outrun(self, players: Sequence[int]) -> bool:
        """It is judged as the ball comes near, since hardly anybody is behind it at a close shot."""
        for frame in reversed(self._frames[: self._at + 1]):
            if (reach := self.ball(frame).distance_to(self._goal)) >= _NEAR * self._field.length:
                playing = (index for index in players if frame.board.penalties[index] is None)
                return all(self._pose(frame, index).distance_to(self._goal) > reach for index in playing)
        return False

    def _of_play(self) -> Iterator[str]:
        shot, loss = self.shot, self._before.loss
        start = shot.time - LEAD_IN
        if loss is not None and loss[0] >= start and loss[1].x < 0:
            yield "lost_in_own_half"
        if self._rebounded(start):
            yield "rebound"
        if restart := self._restart(start):
            yield restart
        if self._own is None:
            if self.ball(shot).distance_to(self._goal) > _LONG * self._field.length:
                yield "long_shot"
            kicks = (f.world.kicker for f in self._last(_ONE_KICK) if f.world.kicker is not None)
            if self._attacked and all(kicker in self.ours for kicker in kicks):
                yield "walked_in"

    def _rebounded(self, start: float) -> bool:
        """Whether a defender met an earlier shot that was going in, and the ball has stayed in play since."""
        events = self._before.events
        start = max([start, *(each.time for each in events if each.kind in _RESTARTS)])
        shots = [e.time for e in events if e.kind == "shot" and e.side != self.side and e.time >= start]
        return bool(shots) and any(
            shots[0] < frame.time < self.shot.time - _ONE_KICK
            and any(index in self.ours for index in frame.world.touches)
            and self._going_in(earlier)
            for earlier, frame in pairwise(self._frames)
        )

    def _restart(self, start: float) -> str | None:
        """The kind of the latest one, if it was under way at any time since `start`."""
        for frame in reversed(self._frames):
            if frame.time >= start and frame.board.set_play is not None:
                return "kickoff" if frame.board.set_play == "kickoff" else "set_play"
        found = [_RESTARTS[e.kind] for e in self._before.events if e.time >= start and e.kind in _RESTARTS]
        return found[-1] if found else None

    def _lost(self, index: int) -> bool:
        def wrong(frame: Frame) -> bool:
            belief = frame.beliefs[index]
            return belief is not None and is_lost(belief.pose, self._pose(frame, index), self._field)

        return self._mostly(wrong)

    def _blind(self, index: int) -> bool:
        def wrong(frame: Frame) -> bool:
            belief, pose = frame.beliefs[index], self._pose(frame, index)
            return belief is not None and mistakes_ball(belief, pose, self.ball(frame), self._field)

        return self._mostly(wrong)

    def _mostly(self, holds: Callable[[Frame], bool]) -> bool:
        frames = self._last(_BELIEF_SECONDS)
        return 2 * sum(map(holds, frames)) > len(frames)

    def _last(self, seconds: float) -> Sequence[Frame]:
        """The frames up to the shot's."""
        return self._frames[max(self._at - round(seconds / self._league.tick), 0) : self._at + 1]

    def _pose(self, frame: Frame, index: int) -> Pose:
        return frame.world.robots[index].pose.for_end(self._end)


def _gap(point: Vec2, start: Vec2, end: Vec2) -> float:
    return point.distance_to(point.nearest_on_segment(start, end))
