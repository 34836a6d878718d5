"""The built-in localizer for symmetric fields: the filters, what the rules tell, and the team's ball."""

from math import cos, hypot, inf, sin
from operator import attrgetter

import numpy as np

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.localizer import Localizer
from simsoccer.agents.localization.params import LocalizationParams
from simsoccer.agents.localization.symmetric import places
from simsoccer.agents.localization.symmetric.bank import FilterBank
from simsoccer.agents.localization.symmetric.side import SideVote
from simsoccer.agents.localization.symmetric.tables import Place, Step
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.records import width
from simsoccer.core.robot import GET_UPS
from simsoccer.core.senses import GameState, Percepts, Sensors

_UPRIGHT = 7.0  # m/s^2 that the accelerometer reads upwards, at least
_CLOSE = 0.3  # m on the sonar, within which something may be in the way of a turn
_IN_PLACE = ("motion_in_set", "motion_in_standby")
_LINED_UP = ("initial", "standby")
_JUST_BEGUN = 1.0  # s. A program that is started later is no longer where the scenario began.
_HINT_SECONDS = 15.0  # for which a place still tells the side, after the robot has been let go
_CHECK_AFTER = 1.0  # s in set, by when the referee has dealt with robots in the wrong half
_WRONG_HALF = 0.5  # m
_JUMP, _JUMP_TURN = 1.5, 1.0  # m and rad. After a greater one it is no longer sure of its side.
_SURE_SD = 0.5  # m
_what_matters = attrgetter("state", "penalized", "penalty", "half", "shootout", "our_kickoff")


class SymmetricLocalizer(Localizer):
    def __init__(self, setup: AgentSetup, params: LocalizationParams, random: np.random.Generator) -> None:
        super().__init__(setup, params, random)
        self.bank = FilterBank(setup.league, setup.robot, params.symmetric, camera=setup.camera)
        self.side = SideVote(params.symmetric.flip_votes)
        self._interval = params.symmetric.interval
        self._game: GameState | None = None
        self._hints_end = self._check_at = self._due = inf  # times
        self._time = 0.0
        # The `Step` since the bank's last update.
        self._ahead = self._aside = self._turned = self._seconds = self._upset = self._blocked = 0.0
        self._estimate = self.bank.update([0.0] * width(Step), Percepts())
        self._pose = Pose(*self._estimate[:3])

    def update(self, sensors: Sensors, percepts: Percepts, seconds: float) -> tuple[Pose, float, float]:
        step, gyro, self._time = sensors.odometry, sensors.gyro, sensors.time
        turn, turned = step.theta if gyro is None else gyro[2] * seconds, self._turned
        if sensors.accelerometer[2] < _UPRIGHT:  # The gyro's axis is then not the vertical.
            turn = step.theta
            self._upset += seconds
        elif sensors.left_paw or sensors.right_paw or sensors.motion in GET_UPS:
            self._upset += seconds
        if gyro is None and (
            sensors.left_paw or sensors.right_paw or min(sensors.sonar, default=inf) < _CLOSE
        ):
            self._blocked += abs(turn)
        c, s = cos(turned), sin(turned)
        self._ahead += c * step.x - s * step.y
        self._aside += s * step.x + c * step.y
        self._turned += turn
        self._seconds += seconds
        placed = sensors.game is not self._game and self._follow_rules(sensors.game)
        if self._time >= self._due:
            self._keep_appointments()
        x, y, theta, position_sd, heading_sd = self._estimate
        c, s, ahead, aside = cos(theta), sin(theta), self._ahead, self._aside
        x, y, theta = x + c * ahead - s * aside, y + s * ahead + c * aside, wrap(theta + self._turned)
        waited = self._seconds - self._interval
        if placed or (waited >= 0 and (percepts.lines or percepts.landmarks or waited >= self._interval)):
            x, y, theta, position_sd, heading_sd = self._correct(percepts, x, y, theta)
        self._pose = pose = Pose(x, y, theta)
        return pose, position_sd, heading_sd

    def compare_balls(self, own: Vec2, told: Vec2, sender: int) -> None:
        if self._game is None or self._game.penalized or self._estimate[3] > _SURE_SD:
            return
        tolerance = 0.6 + 0.15 * own.length
        if self.side.says_flip(
            self._pose.to_field(own), told, tolerance, sender, self._game.keeper, self._time
        ):
            self._flip(sure=False)

    def take_over(self, old: Localizer) -> None:
        if isinstance(old, SymmetricLocalizer) and old._game is not None:
            self._game, self._time = old._game, old._time
            self._hints_end, self._check_at, self._due = old._hints_end, old._check_at, old._due
            self.side.reset(sure=old.side.sure)
            if poses := old.bank.poses:
                rivals = poses[1:] if old._estimate[3] > _SURE_SD else []
                self.bank.restart([places.at(old._pose), *(places.at(pose, 1.0) for pose in rivals)])
            self.bank.suspect(self._hints(old._game))
            self._estimate = self.bank.update([0.0] * width(Step), Percepts())
            self._pose = Pose(*self._estimate[:3])

    def packed_particles(self) -> bytes:
        poses = np.array([(pose.x, pose.y, pose.theta) for pose in self.bank.poses])
        return bytes(np.clip(1000 * poses, -32000, 32000).astype("<i2").tobytes())

    def _correct(
        self, percepts: Percepts, x: float, y: float, theta: float
    ) -> tuple[float, float, float, float, float]:
        """Update the bank. The pose is where odometry alone has led."""
        step = [self._ahead, self._aside, self._turned, self._seconds, self._upset, self._blocked]
        self._ahead = self._aside = self._turned = self._seconds = self._upset = self._blocked = 0.0
        self._estimate = new = self.bank.update(step, percepts)
        jumped = hypot(new[0] - x, new[1] - y) > _JUMP or abs(wrap(new[2] - theta)) > _JUMP_TURN
        if jumped and self._game is not None and self._hints_end == inf and not self._is_held(self._game):
            self.side.reset(sure=False)
        return new

    def _flip(self, *, sure: bool) -> None:
        self.bank.mirror()
        self.side.reset(sure=sure)
        was, self._pose = Pose(*self._estimate[:3]).for_end(-1), self._pose.for_end(-1)
        self._estimate = was.x, was.y, was.theta, *self._estimate[3:]

    def _follow_rules(self, now: GameState) -> bool:
        """True if the robot has been put somewhere."""
        before, self._game = self._game, now
        if before is not None and _what_matters(now) == _what_matters(before):
            return False
        known = self._first_places(now) if before is None else self._new_places(before, now)
        if known:
            self.bank.restart(known)
            self.side.reset(sure=True)
            self._ahead = self._aside = self._turned = self._upset = self._blocked = 0.0
        if now.state == "set" and not now.shootout and (before is None or before.state == "ready"):
            self._enter_set(now)
        if before is None or self._is_held(now):
            self._hints_end = inf if self._is_held(now) else self._time + _HINT_SECONDS
            self.bank.suspect(self._hints(now))
        elif self._is_held(before):
            self._hints_end = self._time + _HINT_SECONDS * (before.state != "set" or _is_removed(before))
        self._due = min(self._hints_end, self._check_at)
        return bool(known)

    def _first_places(self, game: GameState) -> list[Place]:
        setup = self.setup
        if game.shootout and game.state == "set":
            return [places.shootout(setup, game)]
        if setup.start is not None and self._time < _JUST_BEGUN:
            return [places.at(setup.start)]
        if _is_removed(game):
            return places.returns(setup)
        return [places.entry(setup)] if game.state in _LINED_UP else []

    def _new_places(self, before: GameState, now: GameState) -> list[Place]:
        setup = self.setup
        if now.shootout:
            begins = (
                now.state != "finished"
                and not now.penalized
                and (now.state == "set" or before.state == "set")
            )
            return [places.shootout(setup, now)] if begins else []
        if now.state in _LINED_UP and (before.state not in (*_LINED_UP, "ready") or now.half != before.half):
            return [places.entry(setup)]
        if now.state == "initial" and (before.state != "initial" or (before.penalized and not now.penalized)):
            return [places.entry(setup)]
        if _is_removed(now) and not _is_removed(before):
            return places.returns(setup)
        if _is_removed(before) and not _is_removed(now):
            waits, pose = places.returns(setup), self._pose
            there = any(abs(pose.y - it.y) < 0.3 and abs(wrap(pose.theta - it.theta)) < 0.4 for it in waits)
            return [] if there and pose.x < 0 and setup.league.rules.fouls else waits
        return []

    def _enter_set(self, game: GameState) -> None:
        setup, is_keeper = self.setup, self.setup.number == game.keeper
        if game.set_play is None:
            self._check_at = self._time + _CHECK_AFTER
        if not is_keeper or game.penalized:
            return
        field, pose = setup.league.field, self._pose
        if setup.league.rules.fouls is None:
            self.bank.add([places.goal_line(setup, 3.0)])
        elif game.set_play and not game.our_kickoff and field.in_goal_area(pose.x, pose.y, -1, 0.2):
            self.bank.add([places.at(Pose(-field.length / 2, pose.y, pose.theta))])  # for a penalty kick

    def _is_held(self, game: GameState) -> bool:
        """Whether the rules say where it is."""
        return _is_removed(game) or game.state in (*_LINED_UP, "set")

    def _hints(self, game: GameState) -> list[Place]:
        setup = self.setup
        if _is_removed(game):
            return places.returns(setup)
        if game.state in _LINED_UP:
            return [places.entry(setup)]
        if game.shootout:
            return [places.shootout(setup, game)]
        if game.state == "set" and game.set_play is None:
            return [places.own_half(setup)]
        if game.state == "set":
            return [places.goal_line(setup)] * (setup.number == game.keeper)
        restarted = not self.side.sure and self._time > _JUST_BEGUN  # It may have been sent back in.
        return places.returns(setup, 2.0) if restarted else places.unannounced(setup, game)

    def _keep_appointments(self) -> None:
        game = self._game
        assert game is not None
        if self._time >= self._hints_end:
            self._hints_end = inf
            self.bank.suspect(places.unannounced(self.setup, game))
        if self._time >= self._check_at:
            self._check_at = inf
            if game.state == "set" and not game.penalized:
                if self._estimate[3] > _SURE_SD or not self._fits():
                    self._check_at = self._time + _CHECK_AFTER / 4
                elif self._pose.x > _WRONG_HALF:
                    self._flip(sure=True)
                elif self._pose.x < -_WRONG_HALF:
                    self.side.reset(sure=True)
        self._due = min(self._hints_end, self._check_at)

    def _fits(self) -> bool:
        """An older referee carries robots about in set, so a pose counts only while the percepts agree."""
        return self.setup.league.rules.fouls is not None or self.bank.misfit < 0.15


def _is_removed(game: GameState) -> bool:
    return game.penalized and game.penalty not in _IN_PLACE
