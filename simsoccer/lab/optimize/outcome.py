"""What an optimisation leaves behind."""

from typing import Any, Literal

import msgspec
from msgspec import Struct

Subject = Literal["team", "robot"]

LEVEL, POWER = 0.05, 0.8
COUNTED: dict[Subject, str] = {"team": "matches", "robot": "trials"}


class Generation(Struct, frozen=True):
    matches: int  # of the search, up to and with this one
    mean_score: float  # of its candidates
    values: dict[str, Any]  # the search's best guess after it


class Advice(Struct, frozen=True):
    """To find a gain is to have the chance `POWER` of it, if the noise stays as it was."""

    detectable: float  # the least gain that this validation would find
    gain: float  # that the rest is about
    validation: int  # the value of the plan's key that finds it
    matches: int  # that such a validation plays

    def in_words(self, unit: str, subject: Subject) -> str:
        text = (
            f"This validation finds a gain of {self.detectable:.2g} {unit} with a chance of {POWER:.0%}. "
            f"A gain of {self.gain:g} takes validation = {self.validation}: "
            f"{self.matches:,} {COUNTED[subject]}."
        )
        if self.gain >= self.detectable:
            return f"{text} So it was large enough for that; give the search more 'matches' or 'hours'."
        return text


class Validation(Struct, frozen=True):
    """The tuned values against the starting ones, paired on seeds that the search never saw."""

    games: int  # of the tuned values
    mean_gain: float
    interval: tuple[float, float] | None  # 95%; None if the games are too few or too alike
    p_value: float  # two-sided
    gain: bool  # whether it is real
    unit: str
    advice: Advice | None = None  # if there is no gain, and the games were not all alike

    def in_words(self, subject: Subject = "team") -> str:
        within = "" if self.interval is None else ", 95% interval {:+z.2f} to {:+z.2f}".format(*self.interval)
        fresh = f"{self.games} fresh {'games' if subject == 'team' else COUNTED[subject]}"
        figures = f"{self.mean_gain:+z.2f} {self.unit}{within}, p = {self.p_value:.2g}, in {fresh}"
        if self.gain:
            return f"The tuned values are better: {figures}."
        if self.p_value < LEVEL:
            return f"No gain: the tuned values are worse: {figures}. Keep the starting values."
        return f"No real gain was found: {figures}. Keep the starting values, or raise the budget."


class Optimization(Struct, frozen=True):
    title: str
    subject: Subject
    out: str  # the results folder
    best: str  # the file of the tuned team or robot
    method: str
    start: dict[str, Any]
    tuned: dict[str, Any]
    generations: list[Generation]
    validation: Validation
    troubled: int  # matches that crashed, hung or had a fault
    trouble: str  # the first of them
    commits: dict[str, str] = {}  # of the teams that are git revisions

    @property
    def verdict(self) -> str:
        return self.validation.in_words(self.subject)

    @property
    def advice(self) -> str:
        """Empty if there is none."""
        found = self.validation
        return "" if found.advice is None else found.advice.in_words(found.unit, self.subject)

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        plain: dict[str, Any] = msgspec.json.decode(msgspec.json.encode(self))
        return plain
