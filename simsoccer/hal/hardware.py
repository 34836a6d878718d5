"""A real robot as a `Robot`: its driver, behind the rules that keep it safe."""

import atexit
import threading
import time
from math import hypot, inf, isfinite
from typing import Protocol, Self

from msgspec.structs import replace

from simsoccer.core.command import STAND, Command, Walk
from simsoccer.core.insight import UNWATCHED
from simsoccer.core.robot import GET_UP, GET_UP_BACK, RobotModel, WalkModel
from simsoccer.core.senses import GameState, Message, Sensors, pressed
from simsoccer.hal.driver import Driver
from simsoccer.hal.nao.protocol import is_nao
from simsoccer.hal.notices import Notices
from simsoccer.hal.url import RobotUrl

STALE = 0.33  # s without a command, or without senses, after which it stops
_TOO_LATE = 1.0  # s of delay, beyond which it does not walk
_POLL = 0.02  # s
# Under these penalties a robot does not even get up, since somebody may be holding it.
_HANDLED = (None, "pick_up", "waiting")  # Leagues without set plays do not tell the kind.


class Surroundings(Protocol):
    """A robot's referee and team-mates."""

    def game(self) -> GameState: ...

    def inbox(self) -> tuple[Message, ...]:
        """What has come since the last call."""


class Alone:
    def game(self) -> GameState:
        return GameState()

    def inbox(self) -> tuple[Message, ...]:
        return ()


class Hardware:
    """Its own thread stops the robot when commands or senses cease, or the referee says so."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.model = driver, driver.model
        self.listening = UNWATCHED
        self.surroundings: Surroundings = Alone()
        self.seconds = inf  # from the first frame, after which `sense` gives None
        self.sensed = 0  # frames
        self._began: float | None = None
        self._time = -inf
        self._motions = self.model.motion_durations()
        self._acted, self._moving = -inf, False
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._guard = threading.Thread(target=self._watch, name="simsoccer safety", daemon=True)
        self._guard.start()
        atexit.register(self.close)

    @property
    def paused(self) -> bool:
        """By its own button, which counts as a penalty."""
        return self.driver.presses % 2 == 1

    @property
    def elapsed(self) -> float:
        return 0.0 if self._began is None else time.monotonic() - self._began

    def sense(self) -> Sensors | None:
        while not self._closed.is_set() and self.elapsed < self.seconds:
            if (sensors := self.poll(0.1)) is not None:
                return sensors
        return None

    def poll(self, timeout: float = 0.0) -> Sensors | None:
        """The newest frame, or None if none has come since the last."""
        if (sensors := self.driver.take(timeout)) is None:
            return None
        if self._began is None:
            self._began = min(sensors.time, time.monotonic())
        self._time = max(sensors.time - self._began, self._time + 1e-3, 0.0)
        self.sensed += 1
        messages, game = self.surroundings.inbox(), self.surroundings.game()
        if self.paused:
            game = replace(game, penalized=True)
        return replace(
            sensors,
            time=self._time,
            game=game,
            messages=messages,
            contacts=pressed(sensors.left_paw, sensors.right_paw, sensors.chin),
            ranges=self.model.ranges(sensors.infrared, sensors.chest_infrared, sensors.sonar),
        )

    def act(self, command: Command) -> None:
        walk, head = command.walk, command.head
        numbers = walk.forward, walk.left, walk.turn, *(() if head is None else (head.pan, head.tilt))
        sane = all(map(isfinite, numbers)) and (command.motion is None or command.motion in self._motions)
        if command.strength < 1 and command.motion in self.model.kicks:
            self.driver.notices.say("strength", "this robot plays its kicks at full strength only.")
        with self._lock:
            self._acted = time.monotonic()
            if self._closed.is_set():
                return
            game = self.surroundings.game()
            if not sane or self._must_freeze(game):
                self._stop()
            elif _must_stand(game):
                self._stop()
                get_up = command.motion if command.motion in (GET_UP, GET_UP_BACK) else None
                if get_up is not None or not game.penalized:
                    self.driver.drive(STAND, None if game.penalized else head, get_up)
            else:
                self._moving = True
                self.driver.drive(within_limits(walk, self.model.walk), head, command.motion)

    def stop(self) -> None:
        with self._lock:
            self._stop()

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            self._stop()
        atexit.unregister(self.close)
        self.driver.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _must_freeze(self, game: GameState) -> bool:
        driver = self.driver
        stale = time.monotonic() - min(self._acted, driver.fresh_at) > STALE or driver.delay > _TOO_LATE
        return stale or self.paused or game.stopped or (game.penalized and game.penalty in _HANDLED)

    def _stop(self) -> None:
        if self._moving:
            self._moving = False
            self.driver.halt()

    def _watch(self) -> None:
        while not self._closed.wait(_POLL):
            with self._lock:
                game = self.surroundings.game()
                if self._moving and (self._must_freeze(game) or _must_stand(game)):
                    self._stop()


def _must_stand(game: GameState) -> bool:
    """The rules still let it get up, and in standby look round."""
    return game.penalized or game.state == "standby"


def within_limits(walk: Walk, model: WalkModel, share: float = 1.0) -> Walk:
    """Scaled down, as in the simulator, until it takes at most `share` of the top speeds."""
    ahead = walk.forward / (model.forward if walk.forward > 0 else model.backward)
    effort = hypot(ahead, walk.left / model.sideways, walk.turn / model.turn) / share
    if not isfinite(effort):
        return STAND
    return walk if effort <= 1 else Walk(walk.forward / effort, walk.left / effort, walk.turn / effort)


def usual_model(url: RobotUrl, leagues: RobotModel) -> RobotModel | None:
    """The league's own robot, if both are Naos. An Aibo tells its model itself."""
    return leagues if url.kind == "nao" and is_nao(leagues) else None


def connect(url: RobotUrl, model: RobotModel | None = None, notices: Notices | None = None) -> Hardware:
    """The robot at `url`, awake and standing. Without a `model`, it is the shipped one of its kind."""
    driver: Driver
    if url.kind == "aibo":
        from simsoccer.hal.aibo.driver import AiboDriver

        driver = AiboDriver(url, model, notices or Notices())
    else:
        from simsoccer.hal.nao.driver import NaoDriver

        driver = NaoDriver(url, model, notices or Notices())
    driver.start()
    return Hardware(driver)
