"""`Walk-v0`: learn a gait, with the legs' joint targets as actions."""

from math import cos, pi, sin
from typing import Annotated, Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from msgspec import Meta

from simsoccer.agents.learning.controls import numbers
from simsoccer.agents.learning.observation import Vector
from simsoccer.core.checking import Duration, Spec, checked, given_values
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.randomness import stream
from simsoccer.core.world import KEEPER, Player
from simsoccer.envs.game import episode_seed
from simsoccer.envs.rendering import RENDER_MODES, Renderer, RenderMode
from simsoccer.envs.stage import LEARNER
from simsoccer.envs.variation import Variation, varied
from simsoccer.match.match import Match, Rig, Start
from simsoccer.match.options import load_equipment, match_options
from simsoccer.onboard.teams import load_team
from simsoccer.referee.referee import Opening

_REACH = 1.0  # rad from the stance, for an action of 1
_LARGEST = 50.0  # of any entry of an observation
_MARGIN = 0.3  # m from the outer lines, where an episode is cut short
_FALL = -1.0
_TRUNK = "height", "pitch", "roll", "forward", "left", "turn", "heading_cos", "heading_sin"
_FELT = "acceleration_ahead", "acceleration_left", "acceleration_up", "clock_cos", "clock_sin"


class WalkSettings(Spec, frozen=True, kw_only=True):
    robot: str = "ers210"
    league: str | None = None
    seconds: Duration = 10.0
    frames: Annotated[int, Meta(ge=1, le=30)] = 1
    randomize_physics: Variation = 0.0
    render_mode: RenderMode | None = None


class WalkEnv(gymnasium.Env[Vector, Vector]):
    """One robot walks up the field. `joints` names the action's entries, and `names` the observation's."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": 30}  # noqa: RUF012 (Gymnasium's own attribute)

    def __init__(self, **options: Any) -> None:
        self._settings = settings = checked(given_values(options), WalkSettings, source="options")
        self._options = {"league": settings.league, "robots": [settings.robot] * 2, "physics": "articulated"}
        self._equipment = league, (robot, _) = load_equipment(match_options(self._options))
        skeleton, _, part = robot.parts()
        trot = part.gait.applied_to(skeleton).trot
        assert trot is not None
        self.joints, self._period = tuple(name for leg in trot.legs for name in leg.joints), trot.period
        self._legs = [skeleton.names.index(name) for name in self.joints]
        self.names = (*self.joints, *(f"{name} speed" for name in self.joints), *_TRUNK, *_FELT)
        self.action_space = gymnasium.spaces.Box(-1.0, 1.0, (len(self.joints),), np.float32)
        self.observation_space = gymnasium.spaces.Box(-_LARGEST, _LARGEST, (len(self.names),), np.float32)
        self.render_mode, self._pace = settings.render_mode, league.ticks_per_second / settings.frames
        self.metadata = self.metadata | {"render_fps": self._pace}
        self._team, self._over = load_team("idle"), True
        self._match: Match | None = None
        self._renderer = Renderer(settings.render_mode, self._pace, follow=0)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        super().reset(seed=seed)
        self._end_match()
        seed, field = episode_seed(seed, self.np_random), self._equipment[0].field
        place = Pose(2 * _MARGIN - field.length / 2, 0.0)
        ball = Vec2(place.x, field.width / 2 - 2 * _MARGIN)
        start = Start(
            ((Player("home", KEEPER), self._team, place),), ball, Vec2(0.0, 0.0), Opening("playing")
        )
        actual = varied(self._equipment, self._settings.randomize_physics, stream(seed, "variation"))
        self._match = match = Match(
            LEARNER, "nobody", match_options(self._options | {"seed": seed}), start=start,
            record=(options or {}).get("record"), rig=Rig(self._equipment, actual, driven=(0,)),
        )  # fmt: skip
        self._before, self._over = match.frame, False
        self._stance = np.array(match.frame.world.postures[0].joints)
        self._renderer.keep_up(match)
        return self._observe(match), {"seed": seed, "time": 0.0}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        from simsoccer.physics.articulated.backend import ArticulatedPhysics

        match = self._match
        if match is None or self._over:
            raise ResetNeeded("there is no episode. Call reset() first.")
        targets = self._stance.copy()
        targets[self._legs] += _REACH * np.array(numbers(action, self.joints))
        assert isinstance(match.physics, ArticulatedPhysics)
        match.physics.drive_joints(0, targets)
        self._before = match.frame
        frames = [match.step() for _ in range(self._settings.frames)]
        robot, time = match.frame.world.robots[0], match.frame.time
        fell = any(frame.world.robots[0].fallen for frame in frames)
        # A referee's call moves the robot, which is no walking.
        called = match.finished or any(frame.events for frame in frames)
        at_the_edge = self._equipment[0].field.clearance(robot.x, robot.y) < _MARGIN
        cut = not fell and (called or at_the_edge or time >= self._settings.seconds - 1e-9)
        reward = _FALL if fell else 0.0 if called else robot.x - self._before.world.robots[0].x
        observation, self._over = self._observe(match), fell or cut
        if self._over:
            match.close()  # It completes a recording.
        self._renderer.keep_up(match)
        return observation, reward, fell, cut, {"seed": match.header.seed, "time": time}

    def render(self) -> Any:
        if self._match is None:
            raise ResetNeeded("there is no episode. Call reset() first.")
        return self._renderer.render(self._match)

    def close(self) -> None:
        self._end_match()
        self._renderer.close()

    def _observe(self, match: Match) -> Vector:
        now, before = match.frame.world, self._before.world
        robot, posture, clock = now.robots[0], now.postures[0], 2 * pi * match.frame.time / self._period
        angles, moved = np.array(posture.joints), robot.pose.to_local(before.robots[0].pose)
        speeds = self._pace * (angles - before.postures[0].joints)
        turned = wrap(robot.theta - before.robots[0].theta)
        observation = (
            *(angles - self._stance)[self._legs], *speeds[self._legs],
            posture.height, posture.pitch, posture.roll, -moved.x * self._pace, -moved.y * self._pace,
            turned * self._pace, cos(robot.theta), sin(robot.theta),
            *np.divide(now.sensed[0].acceleration, 9.81), cos(clock), sin(clock),
        )  # fmt: skip
        return np.clip(observation, -_LARGEST, _LARGEST).astype(np.float32)

    def _end_match(self) -> None:
        if self._match is not None:
            self._match.close()
            self._match = None
