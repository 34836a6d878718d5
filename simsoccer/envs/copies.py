"""What goes along when an environment is copied by pickle, by `deepcopy` or by a fork."""

import os
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from gymnasium.error import ResetNeeded

from simsoccer.core.errors import InputError
from simsoccer.match.match import MatchSnapshot

_Value = TypeVar("_Value")

# A fork's copies of its parent's files and windows. Collecting them would close the parent's.
_inherited: list[object] = []


class ProcessLocal(Generic[_Value]):
    """Holds a thing with threads, files or a window. In a copy it is empty."""

    def __init__(self, left_behind: bool = False) -> None:
        self._value: _Value | None = None
        self._process, self._left_behind = os.getpid(), left_behind

    def get(self) -> _Value | None:
        if self._value is not None and self._process != os.getpid():
            _inherited.append(self._value)
            self._value, self._left_behind = None, True
        return self._value

    def put(self, value: _Value) -> _Value:
        self.take()
        self._value, self._process = value, os.getpid()
        return value

    def take(self) -> _Value | None:
        value = self.get()
        self._value, self._left_behind = None, False
        return value

    @property
    def left_behind(self) -> bool:
        """Whether it is empty because it is a copy."""
        return self.get() is None and self._left_behind

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._value is not None or self._left_behind,)


class SavedEpisode(NamedTuple):
    seed: int
    match: MatchSnapshot
    own: bytes = b""  # what the episode knows besides


class _Savable(Protocol):
    def saved(self) -> SavedEpisode | None:
        """None if it is over."""


_Episode = TypeVar("_Episode", bound=_Savable)


class EpisodeHolder(ProcessLocal[_Episode]):
    """A pickle or a deep copy holds the episode saved, and resumes it when it is first asked for."""

    def __init__(self, saved: SavedEpisode | None = None, lost: str = "") -> None:
        super().__init__()
        self._saved, self._lost = saved, lost  # `lost` says why a copy has none.

    @property
    def has_one(self) -> bool:
        return self.get() is not None or self._saved is not None

    def current(self, resume: Callable[[SavedEpisode], _Episode]) -> _Episode:
        if (episode := self.get()) is not None:
            return episode
        if self._saved is not None:
            return self.put(resume(self._saved))
        lost = "a fork does not bring the episode along" if self.left_behind else self._lost
        reason = f"this environment is a copy, and {lost}" if lost else "there is no episode"
        raise ResetNeeded(f"{reason}. Call reset() first.")

    def take(self) -> _Episode | None:
        episode = super().take()
        self._saved, self._lost = None, ""
        return episode

    def __reduce__(self) -> tuple[Any, ...]:
        if (episode := self.get()) is None:
            return type(self), (self._saved, self._lost)
        try:
            return type(self), (episode.saved(), "its episode was over")
        except InputError as error:  # It can still be reset, which is all that most copies are for.
            return type(self), (None, str(error).rstrip("."))
