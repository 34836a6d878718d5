"""`Hands`: what the user of a window can do to a live match. Nothing here draws."""

from collections import deque
from math import sqrt

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame
from simsoccer.core.geometry import Pose, Vec2, clamp, wrap
from simsoccer.core.league import Field
from simsoccer.core.params import Parameter
from simsoccer.core.players import Side
from simsoccer.match.match import Match
from simsoccer.match.rewind import Rewinder
from simsoccer.match.workbench import Workbench
from simsoccer.render.notices import Notices
from simsoccer.simulation.interventions import MoveBall, MoveRobot, Penalize, Restart
from simsoccer.viewing.wording import robot_name

BALL = -1  # in place of a robot's index

_POLL_SECONDS = 0.25
_FLICK_SECONDS = 0.1  # A ball leaves the hand with its mean velocity over this time,
_SLOWEST_FLICK = 0.4  # if that is over this many m/s.
_AT_REST = Vec2(0.0, 0.0)


def on_carpet(field: Field, point: Vec2, radius: float) -> Vec2:
    """The nearest place where the whole of a round body is on the carpet."""
    x, y = max(field.carpet_length / 2 - radius, 0.0), max(field.carpet_width / 2 - radius, 0.0)
    return Vec2(clamp(point.x, -x, x), clamp(point.y, -y, y))


class Hands:
    def __init__(self, match: Match, notices: Notices) -> None:
        self._match, self._notices, self._bench = match, notices, Workbench(match)
        self.rewinder = Rewinder(match)
        self._held: tuple[int, Pose] | None = None
        self._path: deque[tuple[float, Vec2]] = deque(maxlen=200)  # of what is held, with the clock's times
        self._clock = self._polled = 0.0  # s of wall time
        self._parameters: dict[int, list[Parameter]] = {}

    def update(self, seconds: float) -> None:
        """Call it in every turn of the window's loop, paused or not."""
        self._clock += seconds
        if self._held is not None:
            self.keep_hold()
            self._path.append((self._clock, self._held[1].position))
        if self._clock - self._polled >= _POLL_SECONDS:
            self._polled = self._clock
            self._reload()

    def follow(self, frame: Frame) -> None:
        """Say why a robot's program has failed."""
        if any(event.kind == "fault" for event in frame.events) and (faults := self._match.result().faults):
            fault = faults[-1]
            where = [line.strip() for line in fault.traceback.splitlines() if line.startswith("  File ")][-1:]
            self._notices.complain(
                "fault", "\n".join([f"{robot_name(fault.robot)}: {fault.message}", *where])
            )

    def carry(self, body: int, point: Vec2) -> None:
        """Hold a robot or the BALL at `point`, until `let_go`."""
        header = self._match.header
        if body == BALL:
            radius, heading = header.league.ball.radius, 0.0
        else:
            radius = header.robot_of(header.players[body]).body.radius
            heading = self._match.frame.world.robots[body].theta
        place = on_carpet(header.league.field, point, radius)
        self._hold(body, Pose(place.x, place.y, heading))

    def face(self, index: int, point: Vec2) -> None:
        """Hold a robot where it is, turned towards `point`."""
        place = self._match.frame.world.robots[index].position
        self._hold(index, Pose(place.x, place.y, place.angle_to(point)))

    def turn(self, index: int, angle: float) -> None:
        """Whether it is held or not."""
        robot, held = self._match.frame.world.robots[index], self._held
        self._hold(index, Pose(robot.x, robot.y, wrap(robot.theta + angle)))
        if held is None or held[0] != index:
            self._held = held

    def keep_hold(self) -> None:
        if self._held is None or self._match.finished:
            return
        body, pose = self._held
        if body == BALL:
            self._match.intervene(MoveBall(pose.position))
        elif self._match.frame.board.penalties[body] is None:
            self._match.intervene(MoveRobot(body, pose))
        else:
            self._notices.tell("hand", "A penalised robot stays where the referee put it.")

    def let_go(self) -> None:
        """A ball that was still being moved rolls on."""
        if self._held is not None and self._held[0] == BALL:
            place = self._held[1].position
            earlier = [entry for entry in self._path if entry[0] <= self._clock - _FLICK_SECONDS]
            then, start = earlier[-1] if earlier else self._path[0] if self._path else (self._clock, place)
            velocity = (place - start) * (1 / max(self._clock - then, _FLICK_SECONDS))
            self._roll(place, velocity if velocity.length > _SLOWEST_FLICK else _AT_REST)
        self._held = None
        self._path.clear()

    def pass_to(self, point: Vec2) -> None:
        """Roll the ball so that it would stop at `point`."""
        ball, slowing = self._match.frame.world.ball.position, self._match.header.league.ball.deceleration
        self._roll(ball, Vec2.polar(sqrt(2 * slowing * ball.distance_to(point)), ball.angle_to(point)))

    def penalize(self, index: int) -> None:
        name = robot_name(self._match.header.players[index].name)
        if self._match.finished or self._match.frame.board.penalties[index] is not None:
            self._notices.tell("hand", f"{name} is not playing.")
        else:
            self._match.intervene(Penalize(index))
            self._notices.tell("hand", f"{name} is penalised.")

    def restart(self, side: Side) -> None:
        if self._match.finished or self._match.frame.board.shootout is not None:
            self._notices.tell("hand", "Normal time is over, so there are no more kick-offs.")
        else:
            self._match.intervene(Restart(side))
            self._notices.tell("hand", f"Kick-off for {robot_name(side).strip()}.")

    def step_back(self, seconds: float) -> None:
        now = self._match.frame.time
        try:
            self.rewinder.step_back(seconds)
        except (InputError, RunError) as error:
            self._notices.tell("hand", str(error))
        else:
            self._notices.dismiss("fault")
            self._notices.tell("hand", f"Stepped back {now - self._match.frame.time:.0f} s.")

    def add_example(self, index: int) -> None:
        try:
            self._notices.tell("hand", self._bench.add_example(index))
        except (InputError, RunError) as error:
            self._notices.tell("hand", str(error))

    def parameters(self, index: int) -> list[Parameter]:
        if index not in self._parameters:
            try:
                self._parameters[index] = self._bench.parameters(index)
            except InputError as error:
                self._parameters[index] = []
                self._notices.complain("parameter", str(error))
        return self._parameters[index]

    def set_parameter(self, index: int, name: str, value: object) -> None:
        try:
            self._bench.set_parameter(index, name, value)
        except InputError as error:
            self._notices.complain("parameter", str(error))
        else:
            self._parameters.clear()
            self._notices.tell("parameter", f"{name} = {value}")

    def _hold(self, body: int, pose: Pose) -> None:
        self._held = body, pose
        self.keep_hold()

    def _roll(self, place: Vec2, velocity: Vec2) -> None:
        speed = min(velocity.length, self._match.header.league.ball.top_speed)
        if not self._match.finished:
            self._match.intervene(MoveBall(place, Vec2.polar(speed, velocity.angle)))

    def _reload(self) -> None:
        news = self._bench.reload_saved()
        if not news:
            return
        self._parameters.clear()
        if errors := [text for worked, text in news if not worked]:
            self._notices.complain("reload", "\n".join(errors))
        else:
            self._notices.dismiss("fault")
            self._notices.tell("reload", " ".join(text for _, text in news))
