"""What robots notice of the referee: whistles, also from the next field, and gestures."""

from collections.abc import Sequence
from math import atan2, hypot, inf, log10, radians

import numpy as np

from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.ground_truth import RobotState, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sighting
from simsoccer.core.stateful import Stateful

_WHISTLE_DB, _BLOW_DB = 100.0, 2.5  # at 1 m, and its standard deviation from one blow to the next
_MOUTH = 1.2  # m above a robot's microphones
_FIELD_GAP = 3.0  # m between two carpets
_ARMS_HEIGHT, _ARMS_REACH = 1.6, 0.6  # m. A gesture is recognised only if this much round it is in view.
_GESTURE_RANGE, _GESTURE_RATE = 8.0, 0.3  # m, and the share of the frames in which it is then recognised
_EDGE_ON = radians(70)  # From farther round than this, an arm that points along the side line does not show.


class RefereeSignals(Stateful):
    STATE = ("_generators", "_next_field", "_whistles", "_stray_at", "_due")

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int, scale: float
    ) -> None:
        assert league.rules.signals is not None
        self._league, self._models, self._scale = league, models, scale
        self._generators = [stream(seed, "signals", player.name) for player in players]
        self._next_field = stream(seed, "next field")
        self._every = league.rules.signals.stray_whistle_seconds if scale else None
        self._whistles = 0
        self._stray_at: float | None = self._next_stray(0.0)  # None until it is drawn anew
        self._due: dict[int, tuple[float, float]] = {}  # when each robot recognises a whistle, and its level

    def reseed(self, random: np.random.Generator) -> None:
        super().reseed(random)
        self._stray_at = None

    def hear(self, time: float, world: WorldState, board: Scoreboard) -> dict[int, float]:
        """The level in dB for each robot that recognises a whistle in this tick."""
        league = self._league
        if self._stray_at is None:
            self._stray_at = self._next_stray(time)
        if board.whistles != self._whistles:
            self._whistles = board.whistles
            at_goal = board.state == "ready"  # A goal is whistled from that end of the field.
            self._blow(time, world, Vec2(world.ball.x * at_goal, league.referee_place.y))
        elif time >= self._stray_at:
            self._stray_at = self._next_stray(time)
            x, y = self._next_field.uniform(-0.5, 0.5), self._next_field.uniform(0.5, 1.5)
            self._blow(
                time, world, Vec2(x * league.field.length, -_FIELD_GAP - y * league.field.carpet_width)
            )
        if not self._due:
            return {}
        return {index: self._due.pop(index)[1] for index, (due, _) in list(self._due.items()) if due <= time}

    def see(self, world: WorldState, board: Scoreboard) -> dict[int, Sighting]:
        """The gesture, for each robot that recognises it in this tick."""
        seen = {}
        for index, robot in enumerate(world.robots):
            generator, sighting = self._generators[index], self._gesture(robot, self._models[index], board)
            if sighting is not None and generator.random() >= min(self._scale, 1.0) * (1 - _GESTURE_RATE):
                further, aside = generator.standard_normal(2).tolist()
                seen[index] = Sighting(
                    sighting.label, sighting.distance + further * sighting.distance_sd,
                    sighting.bearing + aside * sighting.bearing_sd, sighting.distance_sd, sighting.bearing_sd,
                )  # fmt: skip
        return seen

    def _next_stray(self, time: float) -> float:
        return inf if self._every is None else time + float(self._next_field.exponential(self._every))

    def _blow(self, time: float, world: WorldState, place: Vec2) -> None:
        level = _WHISTLE_DB + self._scale * _BLOW_DB * float(self._next_field.standard_normal())
        for index, robot in enumerate(world.robots):
            hearing, generator = self._models[index].hearing, self._generators[index]
            if hearing is not None and generator.random() >= self._scale * hearing.missed:
                loss = 20 * log10(hypot(place.distance_to(robot.pose), _MOUTH))
                error = self._scale * hearing.level_db * float(generator.standard_normal())
                self._due[index] = time + float(generator.uniform(*hearing.delay)), level - loss + error

    def _gesture(self, robot: RobotState, model: RobotModel, board: Scoreboard) -> Sighting | None:
        place = self._league.referee_place
        distance, bearing = robot.pose.distance_to(place), robot.pose.bearing_to(place)
        across, up = (radians(angle) / 2 - atan2(_ARMS_REACH, distance) for angle in model.camera.view_deg)
        elevation = atan2(_ARMS_HEIGHT - model.head.pivot_height, distance)
        in_view = abs(wrap(bearing - robot.pan)) < across and abs(elevation - robot.tilt) < up
        if robot.fallen or distance > _GESTURE_RANGE or not in_view or board.gesture is None:
            return None
        label = "ready"
        if board.gesture != "ready":
            if atan2(abs(robot.x - place.x), place.y - robot.y) > _EDGE_ON:
                return None
            # For a robot that faces the referee, +x is on the right.
            label = "pointing left" if board.end(board.gesture) == 1 else "pointing right"
        noise = model.noise
        return Sighting(
            label,
            distance,
            bearing,
            self._scale * noise.distance * distance,
            self._scale * radians(noise.bearing_deg),
        )
