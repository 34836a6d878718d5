"""Observers read a match's frames and change nothing. Scripts intervene in it."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast, get_args

from simsoccer.core.errors import InputError, choose
from simsoccer.core.game import Detail, Frame
from simsoccer.core.pacing import Pacer
from simsoccer.core.stateful import Stateful
from simsoccer.simulation.interventions import Intervention

Observer = Callable[[Frame], None]  # If it is `Stateful` too, a snapshot holds its state.


class Judge(Stateful, ABC):
    """An observer that can end a match before full time."""

    over = False

    @abstractmethod
    def __call__(self, frame: Frame) -> None: ...


class Script(ABC):
    """A source of interventions. If it is `Stateful` too, a snapshot holds its state."""

    @abstractmethod
    def next_due(self, frame: Frame) -> Intervention | None:
        """It is asked before the robots sense, and again until it gives None."""


class RealTime:
    """An observer that holds a match to the wall clock."""

    def __init__(self, tick: float) -> None:
        self._pacer = Pacer(tick)

    def __call__(self, frame: Frame) -> None:
        time.sleep(self._pacer.pause())


@dataclass(frozen=True)
class Record:
    """Where to record, how much, and whose senses: names such as "home2", or none for everybody's."""

    path: str | Path
    detail: Detail = "world"
    robots: tuple[str, ...] = ()
    source: bool = True  # Whether it carries the teams' own files.


def recording_wanted(
    path: Record | str | Path | None, detail: str = "world", robots: Sequence[str] = (), source: bool = True
) -> Record | None:
    if isinstance(path, Record):
        return path
    chosen = cast(Detail, choose(detail, get_args(Detail), "--record-detail"))
    if robots and chosen == "world":
        raise InputError("--record-robot chooses whose senses to record. Add --record-detail senses.")
    if path is None and chosen != "world":
        raise InputError("--record-detail needs a recording. Add --record FILE.")
    return (
        None
        if path is None
        else Record(path, chosen, (robots,) if isinstance(robots, str) else tuple(robots), source)
    )
