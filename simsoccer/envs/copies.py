"""What stays behind when an environment is copied: by pickle, by `deepcopy`, or by a fork."""

import os
from typing import Any, Generic, TypeVar

from gymnasium.error import ResetNeeded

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


def current_episode(holder: ProcessLocal[_Value]) -> _Value:
    if (episode := holder.get()) is not None:
        return episode
    if holder.left_behind:
        raise ResetNeeded(
            "this environment is a copy, and a copy starts with no episode. Call reset() first."
        )
    raise ResetNeeded("there is no episode. Call reset() first.")
