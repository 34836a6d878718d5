"""One match or one run of a scenario, played in the steps of its learners."""

import warnings
from collections.abc import Sequence
from typing import Any

from gymnasium.error import ResetNeeded

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.learning.learner import Learner
from simsoccer.core.copying import frozen, thawed
from simsoccer.core.errors import InputError
from simsoccer.core.game import Event, Frame
from simsoccer.envs.copies import SavedEpisode
from simsoccer.envs.rewards import Progress
from simsoccer.envs.settings import Settings
from simsoccer.envs.stage import Opened
from simsoccer.match.match import Match
from simsoccer.match.scenarios.run import ScenarioJudge
from simsoccer.viewing.news import news_of

# Events with which a hand moves the ball or a robot. That is nobody's progress.
_PLACINGS = frozenset(
    {"ball_out", "set_play", "penalty", "return", "game_stuck", "intervention", "placed", "fault"}
)
_PARAMETERS = Learner.Parameters()


class Episode:
    """Every list has one item for each learner. Call `start` or `resume` first."""

    def __init__(self, opened: Opened, settings: Settings) -> None:
        self.match, self._judge, self._seats = opened
        match, learners = self.match, self._seats
        self.events: list[Event] = []
        self.terminated = self.truncated = False
        self._players = [match.header.players[index] for index in learners]
        self._learners = {index: Learner(_setup(match, index), settings.interface) for index in learners}
        shaped = settings.reward == "shaped"
        self._progress = [Progress(match.header, index) for index in learners] if shaped else []
        self._faults_told = 0

    def start(self) -> None:
        if not self._perceive():
            self._play_on()

    def saved(self) -> SavedEpisode | None:
        if self.over:
            return None
        own = frozen((self._learners, self.events, self._faults_told))
        return SavedEpisode(self.match.header.seed, self.match.snapshot(), own)

    def resume(self, saved: SavedEpisode) -> None:
        self.match.restore(saved.match)
        self._learners, self.events, self._faults_told = thawed(saved.own)

    @property
    def over(self) -> bool:
        return self.terminated or self.truncated

    def step(self, actions: Sequence[object]) -> list[float]:
        """Play until the next choice is due, which takes in any stoppage. Returns the rewards."""
        match = self.match
        if self.over:
            raise ResetNeeded("the episode is over. Call reset() first.")
        for player, learner, action in zip(self._players, self._learners.values(), actions, strict=True):
            try:
                learner.choose(action)
            except InputError as error:
                raise InputError(f"{player.name}: {error}") from None
        lead = _lead(match.frame)
        rewards = self._play_on()
        if self._judge is not None:
            gain = self._verdict(self._judge)
        else:
            gain, self.terminated = _lead(match.frame) - lead, match.finished
        if match.finished:
            match.close()  # It completes a recording.
        return [
            reward + (gain if player.side == "home" else -gain)
            for reward, player in zip(rewards, self._players, strict=True)
        ]

    def observations(self) -> list[Any]:
        return [learner.observe() for learner in self._learners.values()]

    def infos(self) -> list[dict[str, Any]]:
        match, winner = self.match, self._winner() if self.over else None
        infos = []
        for player in self._players:
            ours, theirs = match.frame.board.score[:: 1 if player.side == "home" else -1]
            infos.append({
                "seed": match.header.seed, "time": match.frame.time, "goals": ours, "conceded": theirs,
                "is_success": player.side == winner,
            })  # fmt: skip
        return infos

    def _winner(self) -> str | None:
        if (judge := self._judge) is None:
            return self.match.simulation.winner
        return None if _broken_off(judge) else "home" if judge.failure is None else "away"

    def _play_on(self) -> list[float]:
        """Returns each learner's progress, which counts only between frames of undisturbed play."""
        match = self.match
        gains, since = [0.0] * len(self._learners), match.frame
        while not match.finished:
            before = match.frame
            for index, learner in self._learners.items():
                self._seats[index].command = learner.answer()
            frame = match.step()
            due = self._perceive()
            if frame.events:
                self._take_events(frame)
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

    def _perceive(self) -> bool:
        """Whether a choice is due, which it is for all learners at once."""
        sensed, due = self.match.sense(), False
        for index, learner in self._learners.items():
            learner.perceive(sensed[index], self.match.frame.board.state == "playing")
            due = learner.due
        return due

    def _verdict(self, judge: ScenarioJudge) -> int:
        """+1 when every `eventually` is met, -1 when an expectation fails, and 0 when time runs out."""
        if not judge.over:
            return 0
        self.terminated = judge.decided and not _broken_off(judge)
        self.truncated = not self.terminated
        return 0 if self.truncated else 1 if judge.failure is None else -1

    def _take_events(self, frame: Frame) -> None:
        self.events += news_of(frame)
        for fault in self.match.faults[self._faults_told :]:
            self._faults_told += 1
            warnings.warn(f"{fault.robot}'s program {fault.cause}: {fault.message}", RuntimeWarning, 2)


def _setup(match: Match, index: int) -> AgentSetup:
    seat, league = match.assignments[index], match.header.league
    return AgentSetup(
        seat.player.number,
        seat.players,
        league,
        seat.robot,
        _PARAMETERS,
        seat.seed,
        seat.camera,
        seat.joints,
        seat.start,
    )


def _broken_off(judge: ScenarioJudge) -> bool:
    """By a program's fault, which is no learner's doing. A scenario that expects one goes on after it."""
    return judge.failure is not None and judge.failure.expectation.startswith("never fault")


def _lead(frame: Frame) -> int:
    (home, away), (home_kicks, away_kicks) = frame.board.score, frame.board.shootout or (0, 0)
    return home + home_kicks - away - away_kicks


def _disturbed(frame: Frame) -> bool:
    return frame.board.state != "playing" or any(event.kind in _PLACINGS for event in frame.events)
