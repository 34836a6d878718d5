"""What must hold in every tick of every match, judged from the frames alone."""

from collections.abc import Iterator
from math import hypot, inf, isfinite

from msgspec.structs import astuple

from simsoccer.core.game import IN_PLACE, Frame, MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.core.robot import RobotModel

NEXT_STATES = {
    "initial": {"ready"},
    "ready": {"set"},
    "set": {"playing"},
    "playing": {"initial", "ready", "set", "finished"},  # "set" begins a kick of a shoot-out.
    "finished": set(),
}
# What the GameController may show, with the true state and the key of the longest delay.
PRETENCES = {
    ("standby", "ready"): "ready_delay",
    ("set", "playing"): "playing_delay",
    ("playing", "ready"): "goal_delay",
}
NOTICED = 0.25  # s within which a referee with set plays sees an offence
LEAST_TRUNK = 0.04  # m, the radius of an articulated trunk


class Invariants:
    def __init__(self, header: MatchHeader, first: Frame) -> None:
        self._league, self._players, self._before = header.league, header.players, first
        self._models = [header.robot_of(player) for player in header.players]
        self._pillars, self._walls = header.league.pillars(), [header.league.goal_walls(e) for e in (1, -1)]
        self._goals = dict(zip(("home", "away"), first.board.score, strict=True))
        self._breached: set[str] = set()
        self._since: dict[object, tuple[float, float]] = {}  # when each lasting thing was first and last seen
        self._next_states, rules = (
            {state: set(each) for state, each in NEXT_STATES.items()},
            header.league.rules,
        )
        if rules.standby is not None:
            self._next_states |= {"initial": {"standby"}, "standby": {"ready"}}
        if not rules.clock_stops:  # Then a half can end outside play.
            for state in ("ready", "set"):
                self._next_states[state] |= {"initial", "set", "finished"}

    def broken_by(self, frame: Frame) -> list[str]:
        """Give it every frame in turn."""
        broken = [*self._numbers(frame), *self._ball(frame), *self._robots(frame), *self._referee(frame)]
        if self._league.rules.set_plays is not None:
            broken += [*self._set_play(frame), *self._positions(frame), *self._pretence(frame)]
        self._before = frame
        return broken

    def _lasts(self, what: object, frame: Frame) -> float:
        """For how many seconds in a row this has been asked."""
        first, last = self._since.get(what, (0.0, -inf))
        self._since[what] = first, _ = first if last >= self._before.time else frame.time, frame.time
        return frame.time - first

    def _numbers(self, frame: Frame) -> Iterator[str]:
        ball = frame.world.ball
        total = frame.time + ball.x + ball.y + ball.vx + ball.vy + ball.lift
        total += sum(sum(astuple(robot)[:8]) for robot in frame.world.robots)
        total += sum(sum(each.joints) + each.height for each in frame.world.postures)
        total += sum(each.pose.x + each.pose.y + each.pose.theta for each in frame.beliefs if each)
        if not isfinite(total):
            yield "a number is not finite"

    def _ball(self, frame: Frame) -> Iterator[str]:
        world, league = frame.world, self._league
        ball, at = world.ball, world.ball.position
        if hypot(ball.vx, ball.vy) > league.ball.top_speed + 1e-6:
            yield "the ball is over its top speed"
        if league.field.wall_height and not league.encloses(ball.x, ball.y):
            yield "the ball is in or beyond a wall"
        if league.field.clearance(ball.x, ball.y) < 0.2:
            if any(at.distance_to(centre) < radius for centre, radius in self._pillars):
                yield "the ball is in a post or a beacon"
            walls, half = self._walls[ball.x < 0], league.goals.wall_thickness / 2
            if any(at.distance_to(at.nearest_on_segment(*wall)) < half for wall in walls):
                yield "the ball is in a goal's wall"
        for index, (robot, model) in enumerate(zip(world.robots, self._models, strict=True)):
            away = hypot(robot.x - ball.x, robot.y - ball.y)
            if world.postures:
                height = world.postures[index].height - ball.lift - league.ball.radius
                inside = hypot(away, height) < LEAST_TRUNK
            else:
                kick = model.kicks.get(robot.motion or "")
                under = kick is not None and kick.passes_under
                inside = away < 0.5 and not under and _in_outline(model, robot.pose.to_local(at))
            if inside:
                yield f"the ball is inside {self._players[index].name}"

    def _robots(self, frame: Frame) -> Iterator[str]:
        for player, robot, penalty in zip(
            self._players, frame.world.robots, frame.board.penalties, strict=True
        ):
            off = penalty is None and not self._league.encloses(robot.x, robot.y)
            if off and (self._league.rules.fouls is None or self._lasts((player, "off"), frame) > NOTICED):
                yield f"{player.name} is off the carpet"
            on_field = self._league.field.clearance(robot.x, robot.y) > 0
            if self._league.rules.fouls and penalty not in (None, *IN_PLACE) and on_field:
                yield f"{player.name} is on the field with the penalty {penalty}"

    def _referee(self, frame: Frame) -> Iterator[str]:
        old, new = self._before.board, frame.board
        for event in frame.events:
            if event.kind == "radio_breach" and event.side is not None:
                self._goals[event.side] = 0
                self._breached.add(event.side)
            if event.kind == "goal" and event.side is not None:
                self._goals[event.side] += event.side not in self._breached
                if old.state != "playing":
                    yield "a goal fell outside play"
        if new.score != (self._goals["home"], self._goals["away"]):
            yield "the score is not that of the goal events"
        if new is old:
            return
        if new.state != old.state and new.state not in self._next_states[old.state]:
            yield f"the state went from {old.state} to {new.state}"
        if new.half not in (old.half, 2) or new.seconds_left < 0 or min(new.penalty_seconds, default=0) < 0:
            yield "the half or a clock is out of range"
        if new.half == old.half and new.shootout is None and new.seconds_left > old.seconds_left:
            yield "the clock ran backwards"
        if new.shootout is not None and new.score[0] != new.score[1]:
            yield "there is a shoot-out without a draw"
        if any(
            seconds and not kind for kind, seconds in zip(new.penalties, new.penalty_seconds, strict=True)
        ):
            yield "a robot serves time without a penalty"
        if new.messages_left and old.messages_left:
            pairs = zip(new.messages_left, old.messages_left, strict=True)
            if not all(0 <= now <= before for now, before in pairs):
                yield "a budget has grown, or is negative"

    def _set_play(self, frame: Frame) -> Iterator[str]:
        board, ball, rules = frame.board, frame.world.ball, self._league.rules
        assert rules.set_plays is not None
        if board.shootout is not None or board.state == "finished":
            if board.set_play is not None:
                yield "a set play has outlasted normal time"
            return
        if board.state != "playing" and board.set_play not in ("kickoff", "penalty_kick"):
            yield f"{board.state} is for neither a kick-off nor a penalty kick"
        if board.state == "ready" and self._lasts("ready", frame) > max(
            rules.kickoff.ready_seconds, rules.set_plays.penalty_ready_seconds
        ):
            yield "ready does not end"
        if board.state != "playing":
            return
        if self._league.field.clearance(ball.x, ball.y) < -0.08 and self._lasts("out", frame) > 3:
            yield "the ball stays out"
        if board.set_play is None or board.set_play_spot is None:
            return
        if ball.position.distance_to(board.set_play_spot) > 0.1 + 1e-6:
            yield f"the ball has left the spot of a {board.set_play}"
        limit = (
            rules.set_plays.kickoff_seconds
            if board.set_play == "kickoff"
            else max(rules.set_plays.free_kick_seconds, rules.set_plays.penalty_kick_seconds)
        )
        if self._lasts((board.set_play, board.kickoff), frame) > limit + NOTICED:
            yield f"a {board.set_play} does not end"

    def _positions(self, frame: Frame) -> Iterator[str]:
        """By the centres of bodies, so only what is plainly illegal."""
        board, field, rules = frame.board, self._league.field, self._league.rules
        if board.state != "playing" or board.shootout is not None or not (rules.set_plays and rules.fouls):
            return
        crowds = {"home": 0, "away": 0}
        for player, robot, penalty in zip(self._players, frame.world.robots, board.penalties, strict=True):
            if penalty is not None:
                continue
            end = board.end(player.side)
            crowds[player.side] += (
                field.in_goal_area(robot.x, robot.y, -end) and abs(robot.x) < field.length / 2
            )
            if player.side == board.kickoff or board.set_play_spot is None:
                continue
            allowed, keeps_goal = NOTICED, player.number == board.keepers[player.side == "away"]
            if board.set_play == "kickoff":
                illegal = robot.x * end > 0.05 or robot.position.length < field.circle_radius
            elif board.set_play == "penalty_kick":
                inside = field.in_penalty_area(robot.x, robot.y, -end) and abs(robot.x) < field.length / 2
                illegal = inside and not keeps_goal
            else:
                illegal = (
                    board.set_play_spot.distance_to(robot.pose) < rules.set_plays.distance
                    and not robot.fallen
                )
                allowed += rules.set_plays.withdraw_seconds
            if illegal and self._lasts((player, board.set_play, board.set_play_spot), frame) > allowed:
                yield f"{player.name} stays in an illegal place at a {board.set_play}"
        for side, count in crowds.items():
            if count > (rules.fouls.goal_area_players or inf) and self._lasts((side, "crowd"), frame) > 15:
                yield f"{side} stays in its goal area with {count} robots"

    def _pretence(self, frame: Frame) -> Iterator[str]:
        board, signals = frame.board, self._league.rules.signals
        if board.announced is None:
            return
        pair = board.announced.state, board.state
        if pair not in PRETENCES:
            yield "the packets show {} in {}".format(*pair)
        elif self._lasts(pair, frame) > getattr(signals, PRETENCES[pair]):
            yield f"the packets withhold {board.state} for too long"


def _in_outline(model: RobotModel, point: Vec2) -> bool:
    corners = model.body.outline
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    sides = [(bx - ax) * (point.y - ay) - (by - ay) * (point.x - ax) for (ax, ay), (bx, by) in edges]
    return min(sides) > 0 or max(sides) < 0
