"""Where messages are counted: predict team-mates between their reports, and speak only when it matters."""

from collections.abc import Iterable
from math import hypot, inf

from msgspec.structs import replace

from simsoccer.agents.world.team import NO_CHANCE, RadioParams, Report, Teammates, decode_report
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import GameState, Message

_EVERY = 0.39  # s between predictions
_SILENT_FOR, _HEARTBEAT = 45.0, 15.0  # s after which a team-mate is gone, and after which it reports anyway
_BALL_KEPT = 8.0  # s
_JUST_SEEN = 1.5  # s
_PACE = 0.8  # of its top speed, that a robot makes good
_USUAL_BUDGET = 1200  # of a GameController that counts, in a league that does not
_SPREAD = 0.88  # of the budget is spread evenly over the match. The rest is for bursts.
_RESERVE = 3  # messages for each player stay unused, since the count that it hears is a little old
_AMPLE = 60  # messages in hand, with which it talks as its parameters say
_LEAST_PAUSE, _USUAL_PAUSE = 0.25, 1.0  # s between a robot's urgent messages, and between its others


class SparseTeammates(Teammates):
    """`reports` hold each team-mate as it is predicted to be now. `ball` is the last one told."""

    def __init__(self, params: RadioParams, number: int, speed: float) -> None:
        super().__init__(params)
        self._number, self._speed = number, speed
        self._told: dict[int, tuple[Report, float, Vec2 | None]] = {}  # with its time, and the ball then
        self.ball_told, self._ball_sd = -inf, 0.0
        self.own: Report | None = None  # this robot, as the others predict it
        self.off: tuple[int, ...] = ()  # who is penalised

    def update(self, messages: Iterable[Message], now: float) -> list[Report]:
        fresh = [report for each in messages if (report := decode_report(each.data)) is not None]
        for report in fresh:
            self.note(report, now)
        if now - self.ball_told > _BALL_KEPT:
            self.ball = None
        self.due = now + _EVERY
        self.reports.clear()
        self.own = None
        for number, (_, time, _) in list(self._told.items()):
            if number in self.off or now - time > _SILENT_FOR:
                del self._told[number]
            elif number == self._number:
                self.own = self.predicted(number, now)
            else:
                self.reports[number] = self.predicted(number, now)
        return fresh

    def note(self, report: Report, now: float) -> None:
        """Take in a report, also one of this robot's own."""
        if report.ball is not None and report.ball_sd <= 1.5 * self._ball_sd + 0.3 * (now - self.ball_told):
            self.ball, self.ball_told, self._ball_sd = report.ball, now, report.ball_sd
        self._told[report.number] = report, now, report.ball or self.ball

    def forget_ball(self) -> None:
        self.ball, self.ball_told = None, -inf

    def last_told(self, number: int) -> float:
        return self._told[number][1] if number in self._told else -inf

    def predicted(self, number: int, now: float) -> Report:
        """It walks on to its destination. Its time to the ball changes as the way there does."""
        report, time, ball = self._told[number]
        pose, seconds, goal = report.pose, report.time_to_ball, report.destination
        if goal is not None and (way := hypot(goal.x - pose.x, goal.y - pose.y)) > 0.05:
            share = min(_PACE * self._speed * (now - time) / way, 1.0)
            pose = Pose(pose.x + share * (goal.x - pose.x), pose.y + share * (goal.y - pose.y), pose.theta)
        if ball is not None and self.ball is not None and seconds < NO_CHANCE:
            seconds += (pose.distance_to(self.ball) - report.pose.distance_to(ball)) / self._speed
        return replace(
            report, pose=pose, time_to_ball=seconds, ball=report.ball if now - time < _JUST_SEEN else None
        )


class Pacing:
    """Decides when a report is worth one of the team's messages. The fewer are in hand, the more it takes."""

    def __init__(self, params: RadioParams, team: SparseTeammates, budget: int | None, players: int) -> None:
        self._params, self._team = params, team
        self._budget, self._reserve = budget or _USUAL_BUDGET, _RESERVE * players
        self._half = 1  # s, as long as the clock was ever seen to be
        self._ball_wrong_since = inf

    def allows(self, report: Report, game: GameState, now: float, *, urgent: bool) -> bool:
        team, self._half = self._team, max(self._half, game.seconds_left)
        left = (self._budget if game.messages_left is None else game.messages_left) - self._reserve
        to_play = (game.seconds_left + self._half * (game.half == 1)) / (2 * self._half)
        in_hand, pause = left - _SPREAD * self._budget * to_play, now - team.last_told(report.number)
        if left <= 0 or game.shootout or game.state == "finished" or pause < _LEAST_PAUSE:
            return False
        if urgent or pause == inf:
            return in_hand > -2 * _AMPLE
        if in_hand <= 0 or game.penalized:
            return False
        return self._importance(report, now, pause) * min(max(in_hand / _AMPLE, 0.3) ** 0.5, 1.5) >= 1

    def _importance(self, report: Report, now: float, pause: float) -> float:
        """1 for a change that is just worth telling."""
        params, team = self._params, self._team
        believed = team.predicted(report.number, now)
        news = max(pause / _HEARTBEAT, report.pose.distance_to(believed.pose) / params.pose_drift)
        if report.role != believed.role or report.request != believed.request:
            news = max(news, 2 * pause / _USUAL_PAUSE)
        if (ball := report.ball) is None:
            self._ball_wrong_since = inf
            return news if pause >= _USUAL_PAUSE / 2 else 0.0
        # A nearer robot speaks first, which spares the others their messages.
        distance = report.pose.distance_to(ball)
        wrong = (
            3.0 if team.ball is None else ball.distance_to(team.ball) / (params.ball_drift + 0.25 * distance)
        )
        self._ball_wrong_since = min(self._ball_wrong_since, now) if wrong > 0.7 else inf
        if now - self._ball_wrong_since >= 0.2 * distance and now - team.ball_told >= 0.3 + 0.4 * distance:
            news = max(news, wrong)
        news = max(news, min((now - team.ball_told) / (params.ball_every + 0.5 * distance), 3.0))
        return news if pause >= _USUAL_PAUSE / 2 else 0.0
