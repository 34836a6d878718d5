"""Far from the ball a decision stays good for a few frames, so it need not be made in each."""

from simsoccer.agents.skills.action import Action
from simsoccer.agents.trace import Trace, Traced
from simsoccer.agents.world.model import World
from simsoccer.core.params import Params, param


class PersistenceParams(Params):
    seconds: float = param(
        0.0, unit="s", range=(0.0, 0.25), doc="How long it keeps to a walk while the ball is far."
    )
    beyond: float = param(0.6, unit="m", range=(0.3, 8.0), doc="The ball is far from here on.")
    without_ball: bool = param(False, doc="Whether it also keeps to a walk while it has no ball of its own.")


class Persistence:
    """Only the walk persists. Beliefs and the head still follow every frame.

    What `play` counted or measured is not repeated in the frames that skip it.
    """

    def __init__(self, params: PersistenceParams, trace: Trace) -> None:
        self._seconds, self._beyond, self._trace = params.seconds, params.beyond, trace
        self._without_ball = params.without_ball
        self._action: Action | None = None
        self._until = 0.0
        self._traced: Traced | None = None

    def held(self, world: World) -> Action | None:
        """The last action, if it still stands."""
        if world.time >= self._until or not self._is_calm(world):
            return None
        if self._trace.listening:
            self._trace.repeat(self._traced)
        return self._action

    def keep(self, world: World, action: Action) -> None:
        only_walks = action.head is None and action.motion is None
        self._action, self._until = action, world.time + self._seconds if only_walks else 0.0
        self._traced = self._trace.so_far() if self._trace.listening else None

    def _is_calm(self, world: World) -> bool:
        ball, sensors = world.ball, world.sensors
        if sensors.left_paw or sensors.right_paw:
            return False
        if ball is None:
            return self._without_ball
        return ball.distance > self._beyond + abs(ball.velocity.x)  # Nor could it roll near in a second.
