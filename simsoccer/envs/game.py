"""Episodes for any set of learners: what the Gymnasium and PettingZoo environments share."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.learning.choices import SKILLS
from simsoccer.agents.learning.controls import Controls
from simsoccer.agents.learning.learner import Learner
from simsoccer.agents.learning.observation import Observer
from simsoccer.core.errors import InputError
from simsoccer.core.game import Event, Frame
from simsoccer.core.robot import RobotModel
from simsoccer.envs.rendering import Renderer
from simsoccer.envs.rewards import Progress
from simsoccer.envs.settings import Settings
from simsoccer.envs.stage import Stage
from simsoccer.match.match import Match
from simsoccer.match.scenarios.run import ScenarioRun

_SEEDS = 2**53
# Events with which a hand moves the ball or a robot. That is nobody's progress.
_PLACINGS = frozenset({"ball_out", "penalty", "return", "game_stuck", "intervention", "placed", "fault"})
_PARAMETERS = Learner.Parameters()


def episode_seed(seed: int | None, random: np.random.Generator) -> int:
    """A seed that a user gives is the match's own, so the command line can repeat the episode."""
    return int(random.integers(_SEEDS)) if seed is None else seed % _SEEDS


class Game:
    """Every list has one item for each of `names`."""

    def __init__(self, settings: Settings, *, everybody: bool = False) -> None:
        self._settings, self._stage = settings, Stage(settings, everybody=everybody)
        league, models = self._stage.equipment
        self._players = [self._stage.players[index] for index in self._stage.learners]
        robots = [models[player.side == "away"] for player in self._players]
        self.names = [player.name for player in self._players]
        self.motions = [Controls(robot, head=False).motions for robot in robots]
        self.action_spaces = [self._action_space(robot) for robot in robots]
        self.observation_spaces = [self._observation_space(robot) for robot in robots]
        self.steps_per_second = league.ticks_per_second / settings.frames
        self.terminated = self.truncated = False
        self._match: Match | None = None
        self._learners: dict[int, Learner] = {}
        self._progress: list[Progress] = []
        self._renderer = Renderer(settings.render_mode, self.steps_per_second)
        self._news: list[Event] = []

    @property
    def match(self) -> Match:
        if self._match is None:
            raise ResetNeeded("there is no episode. Call reset() first.")
        return self._match

    def reset(self, seed: int, options: Mapping[str, Any] | None) -> None:
        self._end_match()
        self._match = match = self._stage.begin(seed, (options or {}).get("record"))
        self._learners = {index: self._learner(match, index) for index in self._stage.learners}
        shaped = self._settings.reward == "shaped"
        self._progress = [Progress(match.header, index) for index in self._learners] if shaped else []
        self.terminated = self.truncated = False
        self._news = []
        if not self._perceive(match):
            self._play_on(match)
        self._renderer.keep_up(match, self._news)

    def step(self, actions: Sequence[object]) -> list[float]:
        """Play until the next choice is due, which takes in any stoppage. Returns the rewards."""
        match = self.match
        if self.terminated or self.truncated:
            raise ResetNeeded("the episode is over. Call reset() first.")
        for name, learner, action in zip(self.names, self._learners.values(), actions, strict=True):
            try:
                learner.choose(action)
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
        lead = _lead(match.frame)
        rewards = self._play_on(match)
        if isinstance(match, ScenarioRun):
            gain = self._verdict(match)
        else:
            gain, self.terminated = _lead(match.frame) - lead, match.finished
        if match.finished:
            match.close()  # It completes a recording.
        self._renderer.keep_up(match, self._news)
        return [
            reward + (gain if player.side == "home" else -gain)
            for reward, player in zip(rewards, self._players, strict=True)
        ]

    def observations(self) -> list[Any]:
        return [learner.observe() for learner in self._learners.values()]

    def infos(self) -> list[dict[str, Any]]:
        match, infos = self.match, []
        for player in self._players:
            at_home = player.side == "home"
            ours, theirs = match.frame.board.score[:: 1 if at_home else -1]
            info = {"seed": match.header.seed, "time": match.frame.time, "goals": ours, "conceded": theirs}
            if (self.terminated or self.truncated) and isinstance(match, ScenarioRun):
                info["is_success"] = (match.failure is None) == at_home
            elif self.terminated:
                info["is_success"] = match.result().winner == player.side
            infos.append(info)
        return infos

    def render(self) -> NDArray[np.uint8] | None:
        return self._renderer.render(self.match, self._news)

    def close(self) -> None:
        self._end_match()
        self._renderer.close()

    def _play_on(self, match: Match) -> list[float]:
        """Returns each learner's progress, which counts only between frames of undisturbed play."""
        gains, since = [0.0] * len(self._learners), match.frame
        while not match.finished:
            before = match.frame
            for index, learner in self._learners.items():
                match.orders[index] = learner.answer()
            frame = match.step()
            due = self._perceive(match)
            if frame.events:
                self._take_news(match, frame.events)
            if before.board.state != "playing" or (frame.events and _disturbed(frame)):
                self._pay(gains, since, before)
                since = frame
            if match.frame is not frame:  # A scenario has just intervened.
                self._pay(gains, since, frame)
                since = match.frame
            if due:
                break
        self._pay(gains, since, match.frame)
        return gains

    def _pay(self, gains: list[float], since: Frame, until: Frame) -> None:
        if until.time > since.time:
            for number, progress in enumerate(self._progress):
                gains[number] += progress.of(until) - progress.of(since)

    def _perceive(self, match: Match) -> bool:
        """Whether a choice is due, which it is for all learners at once."""
        sensed, due = match.sense(), False
        for index, learner in self._learners.items():
            learner.perceive(sensed[index])
            due = learner.due
        return due

    def _verdict(self, run: ScenarioRun) -> int:
        """+1 when every `eventually` is met, -1 when an expectation fails, and 0 when time runs out."""
        if not run.finished:
            return 0
        self.terminated = run.decided and not run.faults
        self.truncated = not self.terminated
        return 0 if self.truncated else 1 if run.failure is None else -1

    def _take_news(self, match: Match, events: Sequence[Event]) -> None:
        self._news += events
        if any(event.kind == "fault" for event in events):
            fault = match.faults[-1]
            warnings.warn(f"{fault.robot}'s program {fault.cause}: {fault.message}", RuntimeWarning, 2)

    def _learner(self, match: Match, index: int) -> Learner:
        seat = match.assignments[index]
        setup = AgentSetup(
            seat.player.number,
            seat.players,
            match.header.league,
            seat.robot,
            _PARAMETERS,
            seat.seed,
            seat.camera,
        )
        return Learner(setup, self._settings.interface)

    def _end_match(self) -> None:
        if self._match is not None:
            self._match.close()
            self._match = None

    def _action_space(self, robot: RobotModel) -> spaces.Space[Any]:
        if self._settings.actions == "skills":
            return spaces.Discrete(len(SKILLS))
        names = Controls(robot, head=self._settings.actions == "commands").names
        return spaces.Box(-1.0, 1.0, (len(names),), np.float32)

    def _observation_space(self, robot: RobotModel) -> spaces.Space[Any]:
        pixels = self._settings.observations == "pixels"
        observer = Observer(self._stage.equipment[0], body_only=pixels)
        vector = spaces.Box(observer.low, observer.high, dtype=np.float32)
        width, height = robot.camera.size
        image = spaces.Box(0, 255, (height, width, 3), np.uint8) if pixels else None
        return vector if image is None else spaces.Dict({"image": image, "body": vector})


def _lead(frame: Frame) -> int:
    (home, away), (home_kicks, away_kicks) = frame.board.score, frame.board.shootout or (0, 0)
    return home + home_kicks - away - away_kicks


def _disturbed(frame: Frame) -> bool:
    return frame.board.state != "playing" or any(event.kind in _PLACINGS for event in frame.events)
