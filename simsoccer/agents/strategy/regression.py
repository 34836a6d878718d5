"""Positioning by locally weighted linear regression over examples, as rUNSWift did in 2006."""

from math import copysign, cos, radians, sin

import numpy as np

from simsoccer.agents.skills.walking import outside_own_area
from simsoccer.agents.strategy.examples import load_examples
from simsoccer.agents.strategy.positioning import Positioning
from simsoccer.agents.strategy.roles import ATTACKER, DEFENDER, SUPPORTER
from simsoccer.agents.world.model import World
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.params import Params, param

_CLEARLY_OVER = 0.2  # m from the long axis, at which the ball counts as having changed sides


class RegressionParams(Params):
    examples: str = param("", file=load_examples, doc="The file of examples. Empty: the shipped one.")
    neighbours: int = param(10, range=(1, 100), doc="How many examples answer a query.")
    width: float = param(0.6, unit="m", range=(0.1, 5.0), doc="Of the Gaussian kernel.")
    angle_scale: float = param(
        0.3, unit="m/rad", range=(0.0, 3.0), doc="How much the attacker's direction counts."
    )
    attacking_scale: float = param(0.6, unit="m", range=(0.0, 5.0), doc="How much having the ball counts.")
    ridge: float = param(0.05, range=(0.001, 10.0), doc="Damping of the slopes, for where examples are few.")


class Regression(Positioning):
    """It learns for a ball on the left, and mirrors examples and answers for one on the right.

    A fit across both sides would average the wings, and put the supporter between the ball and the goal.
    """

    def __init__(self, params: RegressionParams) -> None:
        from scipy.spatial import KDTree  # Slow to import, and only this method needs it.

        file, self._params = load_examples(params.examples), params
        self._size, self._side = file.field, 1.0
        inputs, outputs = [], []
        for each in file.examples:
            side = -1.0 if each.ball[1] < 0 else 1.0
            inputs.append(self._features(Vec2(*each.ball), radians(each.attacker_deg), each.attacking, side))
            outputs.append(np.multiply((*each.defender, *each.supporter), (1.0, side, 1.0, side)))
        self._inputs, self._outputs = np.array(inputs), np.array(outputs)
        self._tree = KDTree(self._inputs)
        self._ranks = list(range(1, min(params.neighbours, len(inputs)) + 1))
        self._damping = np.diag([0.0] + [params.ridge] * self._inputs.shape[1])

    def places(self, world: World, ball: Vec2) -> dict[str, Vec2]:
        poses = [mate.pose for mate in world.teammates.values() if mate.role == ATTACKER] or [world.pose]
        attacker = min(poses, key=ball.distance_to).position
        attacking = attacker.distance_to(ball) < world.nearest_opponent(ball)
        field = world.field
        x_scale, y_scale = field.length / self._size[0], field.width / self._size[1]
        answer = self.predict(
            Vec2(ball.x / x_scale, ball.y / y_scale), attacker.angle_to(ball), attacking
        ).tolist()
        x_limit, y_limit = field.length / 2 - 0.2, field.width / 2 - 0.2
        defender, supporter = (
            outside_own_area(
                world, Vec2(clamp(x * x_scale, -x_limit, x_limit), clamp(y * y_scale, -y_limit, y_limit))
            )
            for x, y in (answer[:2], answer[2:])
        )
        places = {DEFENDER: defender, SUPPORTER: supporter}
        if world.players > 4:  # Further players take the same places on the other wing.
            places["winger"] = Vec2(supporter.x, supporter.y - copysign(0.4 * field.width, supporter.y))
            places["back"] = outside_own_area(world, Vec2(defender.x, -places["winger"].y))
            places["striker"] = Vec2(clamp(ball.x + 1.2, 0.0, x_limit - 0.7), 0.0)
        return places

    def predict(self, ball: Vec2, attacker: float, attacking: bool) -> Floats:
        """The defender's x and y, then the supporter's, on the examples' field."""
        if abs(ball.y) >= _CLEARLY_OVER:
            self._side = copysign(1.0, ball.y)
        query = np.array(self._features(ball, attacker, attacking, self._side))
        distances, nearest = self._tree.query(query, self._ranks)
        squares = (np.asarray(distances) / self._params.width) ** 2
        weights = np.exp(squares[0] - squares)  # Relative to the nearest, so that they never all vanish.
        # Centred on the query, the fit's constant term is the answer.
        design = np.column_stack([np.ones(len(weights)), self._inputs[nearest] - query])
        weighted = design.T * weights
        answer: Floats = np.linalg.solve(
            weighted @ design + self._damping, weighted @ self._outputs[nearest]
        )[0]
        return answer * (1.0, self._side, 1.0, self._side)

    def _features(self, ball: Vec2, attacker: float, attacking: bool, side: float) -> list[float]:
        scale = self._params.angle_scale
        return [
            ball.x,
            side * ball.y,
            scale * cos(attacker),
            scale * sin(side * attacker),
            self._params.attacking_scale * attacking,
        ]
