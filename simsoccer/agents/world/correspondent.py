"""A robot's end of the team's radio: what it takes from its team-mates, and what and when it tells them."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.agents.world.attachments import TeamMessage, decode_attachment, encode_attachment
from simsoccer.agents.world.game import GameTracker
from simsoccer.agents.world.model import World
from simsoccer.agents.world.sparse_team import Pacing, SparseTeammates
from simsoccer.agents.world.team import (
    NO_CHANCE,
    RadioParams,
    Report,
    Teammates,
    encode_compact,
    encode_report,
)
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.senses import Sensors

_FRESH = 0.5  # s for which a sighting is worth telling the team
_OPPONENTS_TOLD = 3
_EVERY = 0.19  # s between two looks at whether there is something to tell
_ROOMY = 200  # bytes, from which a message has room for a report with exact numbers
_COUNTED_BYTES, _HEADER = 128, 2  # of a message that a GameController counts; of a real radio's own header
_KEPT_FOR = 2.0  # s for which a typed message waits for its turn


class Correspondent:
    """Without a budget it reports at a steady rate. With one, only after a change that matters."""

    def __init__(self, params: RadioParams, world: World, games: GameTracker | None) -> None:
        self._params, self._world, self._games = params, world, games
        self.kinds: Sequence[type[TeamMessage]] = ()
        self.due = 0.0  # when to call `speak` again
        self.teammates = Teammates(params)
        self._pacing: Pacing | None = None
        self._outbox: list[tuple[float, bytes]] = []
        world.teammates = self.teammates.reports
        if world.league.radio.budget is not None:
            self._economise()

    def listen(self, sensors: Sensors) -> Sequence[Report]:
        """Take in a frame's messages, and give the new reports."""
        world, now = self._world, sensors.time
        if world.inbox:
            world.inbox = []
        if not (sensors.messages or now >= self.teammates.due):
            return ()
        if self._pacing is None and sensors.game.messages_left is not None:
            self._economise()
        if isinstance(teammates := self.teammates, SparseTeammates):
            teammates.off = sensors.game.our_penalized
        fresh = teammates.update(sensors.messages, now)
        world.team_ball = teammates.ball
        if isinstance(teammates, SparseTeammates):
            world.as_told = teammates.own
        for report in fresh:
            if (
                report.attachment
                and (message := decode_attachment(report.attachment, self.kinds)) is not None
            ):
                world.inbox.append((report.number, message))
        return fresh

    def send(self, message: TeamMessage) -> None:
        world, data = self._world, encode_attachment(message, self.kinds)
        if (
            encode_compact(
                Report(world.number, world.pose, ball=world.their_goal, attachment=data), self._most()
            )
            is None
        ):
            world.cannot(
                "send", f"a {type(message).__name__} of {len(data)} bytes does not fit this league's radio."
            )
        else:
            self._outbox.append((world.time, data))
            self.due = world.time if self._pacing is not None else self.due

    def forget_ball(self) -> None:
        """The referee has moved it."""
        if isinstance(self.teammates, SparseTeammates):
            self.teammates.forget_ball()
            self._world.team_ball = None

    def speak(self, uses_radio: bool, role: str, time_to_ball: float, request: int) -> bytes | None:
        world, pacing, games = self._world, self._pacing, self._games
        now, game = world.time, world.game
        self.due = now + (self._params.interval if uses_radio and pacing is None else _EVERY)
        self._outbox = self._outbox and [each for each in self._outbox if now - each[0] < _KEPT_FOR]
        urgent = bool(self._outbox) or (games is not None and games.urgent)
        if not (uses_radio and world.league.radio.max_bytes) or (
            game.penalized and not (games and games.urgent)
        ):
            return None
        # A team may have set infinity or one of numpy's numbers, and a report can carry neither.
        report = self._report(role, clamp(float(time_to_ball), -NO_CHANCE, NO_CHANCE), request)
        if pacing is not None and not pacing.allows(report, game, now, urgent=urgent):
            return None
        if world.position_sd < 0.3:
            opponents = [
                each.position for each in world.obstacles if each.opponent and now - each.seen < _FRESH
            ]
            report = replace(report, opponents=tuple(opponents[:_OPPONENTS_TOLD]))
        if pacing is None and games is None and not self._outbox and world.league.radio.max_bytes >= _ROOMY:
            return encode_report(report)
        attachment = self._outbox.pop(0)[1] if self._outbox else b""
        report = replace(
            report, destination=world.destination, news=games.news() if games else None, attachment=attachment
        )
        if isinstance(self.teammates, SparseTeammates):
            self.teammates.note(report, now)
        return encode_compact(report, self._most())

    def _economise(self) -> None:
        world = self._world
        self.teammates = team = SparseTeammates(self._params, world.number, world.robot.walk.forward)
        self._pacing = Pacing(self._params, team, world.league.radio.budget, world.players)
        world.teammates = team.reports

    def _most(self) -> int:
        most = self._world.league.radio.max_bytes
        return min(most, _COUNTED_BYTES) - _HEADER if self._pacing is not None else most

    def _report(self, role: str, time_to_ball: float, request: int) -> Report:
        world, ball = self._world, self._world.ball
        seen, seen_sd = None, 1.0
        if ball is not None and ball.age < _FRESH:
            seen, seen_sd = ball.position, world.position_sd + ball.distance * (0.1 + world.heading_sd)
            # The next report may be long in coming.
            if self._pacing is not None and (stop := world.ball_stop) is not None:
                x, y = world.field.carpet_length / 2, world.field.carpet_width / 2
                seen = Vec2(clamp(stop.x, -x, x), clamp(stop.y, -y, y))
        return Report(world.number, world.pose, role, time_to_ball, seen, seen_sd, world.holding, (), request)
