"""`Walk-v0`: learn a gait, with the legs' joint targets as actions."""

from math import cos, pi, sin
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from msgspec import Meta
from msgspec.structs import replace

from simsoccer.agents.learning.controls import numbers
from simsoccer.agents.learning.observation import Vector
from simsoccer.core.checking import Duration, Spec, checked, given_values
from simsoccer.core.command import Command, JointTargets
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.league import League
from simsoccer.core.players import KEEPER, Player
from simsoccer.core.randomness import stream
from simsoccer.envs.copies import EpisodeHolder, SavedEpisode
from simsoccer.envs.rendering import RENDER_MODES, Renderer, RenderMode
from simsoccer.envs.resets import SeededEnv, advising_own_files, recording_path
from simsoccer.envs.stage import LEARNER
from simsoccer.envs.variation import Variation, varied
from simsoccer.match.fixture import Fixture
from simsoccer.match.match import Match
from simsoccer.match.options import match_options
from simsoccer.match.seat import CommandSeat
from simsoccer.onboard.teams import Team
from simsoccer.referee.referee import Opening
from simsoccer.simulation.options import Start, load_equipment

_REACH = 1.0  # rad from the stance, for an action of 1
_LARGEST = 50.0  # of any entry of an observation
_MARGIN = 0.3  # m from the outer lines, where an episode is cut short
_FALL = -1.0
_NEVER = 1e6  # s, the longest time that a league can state
_TRUNK = "height", "pitch", "roll", "forward", "left", "turn", "heading_cos", "heading_sin"
_FELT = "acceleration_ahead", "acceleration_left", "acceleration_up", "clock_cos", "clock_sin"


class WalkSettings(Spec, frozen=True, kw_only=True):
    robot: str = "ers210"
    league: str | None = None
    seconds: Duration = 10.0
    frames: Annotated[int, Meta(ge=1, le=30)] = 1
    randomize_physics: Variation = 0.0
    render_mode: RenderMode | None = None


class _Walk(NamedTuple):
    match: Match
    seat: CommandSeat

    def saved(self) -> SavedEpisode | None:
        return None if self.match.closed else SavedEpisode(self.match.header.seed, self.match.snapshot())


class WalkEnv(SeededEnv[Vector, Vector]):
    """One robot walks up the field. `joints` names the action's entries, and `names` the observation's."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": 30}  # noqa: RUF012 (Gymnasium's own attribute)

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._settings = settings = checked(given_values(options), WalkSettings, source="options")
        self._options = {"league": settings.league, "robots": [settings.robot] * 2, "physics": "articulated"}
        league, (robot, _) = load_equipment(match_options(self._options))
        self._equipment = _without_stoppages(league, settings), (robot, robot)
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
        self._over = True
        self._walk: EpisodeHolder[_Walk] = EpisodeHolder()
        self._renderer = Renderer(settings.render_mode, self._pace, follow=0)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Vector, dict[str, Any]]:
        seed = self._episode_seed(seed)
        record = recording_path(options, seed)
        self._end_match()
        with advising_own_files():
            match = self._walk.put(self._begin(seed, record)).match
        self._before, self._over = match.frame, False
        self._stance = np.array(match.frame.world.postures[0].joints)
        self._renderer.keep_up(match)
        return self._observe(match), {"seed": seed, "time": 0.0}

    def step(self, action: Vector) -> tuple[Vector, float, bool, bool, dict[str, Any]]:
        match, seat = self._walk.current(self._resume)
        if self._over:
            raise ResetNeeded("the episode is over. Call reset() first.")
        targets = self._stance.copy()
        targets[self._legs] += _REACH * np.array(numbers(action, self.joints))
        seat.command = Command(joints=JointTargets(tuple(targets.tolist())))
        self._before = match.frame
        frames = [match.step() for _ in range(self._settings.frames)]
        robot, time = match.frame.world.robots[0], match.frame.time
        fell = any(frame.world.robots[0].fallen for frame in frames)
        at_the_edge = self._equipment[0].field.clearance(robot.x, robot.y) < _MARGIN
        cut = not fell and (at_the_edge or time >= self._settings.seconds - 1e-9)
        reward = _FALL if fell else robot.x - self._before.world.robots[0].x
        observation, self._over = self._observe(match), fell or cut
        if self._over:
            match.close()  # It completes a recording.
        self._renderer.keep_up(match)
        return observation, reward, fell, cut, {"seed": match.header.seed, "time": time}

    def render(self) -> Any:
        return self._renderer.render(self._walk.current(self._resume).match)

    def close(self) -> None:
        self._end_match()
        self._renderer.close()

    def _begin(self, seed: int, record: str | Path | None) -> _Walk:
        field, player, seat = self._equipment[0].field, Player("home", KEEPER), CommandSeat()
        place = Pose(2 * _MARGIN - field.length / 2, 0.0)
        ball = Vec2(place.x, field.width / 2 - _MARGIN / 3)  # out of its reach
        fixture = Fixture(
            (LEARNER, "nobody"),
            (Team(LEARNER),),
            match_options(self._options | {"seed": seed}),
            self._equipment,
            Start(((player, place),), ball, Vec2(0.0, 0.0), Opening("playing")),
            varied(self._equipment, self._settings.randomize_physics, stream(seed, "variation")),
        )
        return _Walk(Match.of(fixture, seat={player.name: seat}, record=record), seat)

    def _resume(self, saved: SavedEpisode) -> _Walk:
        walk = self._begin(saved.seed, None)
        walk.match.restore(saved.match)
        return walk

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
        if (walk := self._walk.take()) is not None:
            walk.match.close()


def _without_stoppages(league: League, settings: WalkSettings) -> League:
    """The referee would stop a game in which nobody plays the ball, and at half time."""
    stuck = replace(league.rules.stuck, local_seconds=_NEVER, global_seconds=_NEVER)
    half = min(settings.seconds + (settings.frames + 1) * league.tick, _NEVER)
    return replace(league, rules=replace(league.rules, stuck=stuck, half_seconds=half))
