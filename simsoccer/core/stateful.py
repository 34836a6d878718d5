"""Save and restore, in place, the parts of a simulation that keep their state in arrays.

In place, because kernels, libraries and other parts hold views of those arrays. `core.copying` serves
objects that can simply be replaced by a copy.
"""

from collections import deque
from typing import Any, ClassVar

import numpy as np


class Stateful:
    """`STATE` names every attribute that changes after `__init__`.

    Each holds an array, a generator, a `Stateful`, a list of one of those two, a container of immutable
    values, or an immutable value. A snapshot shares nothing that can change, and can be pickled.
    """

    STATE: ClassVar[tuple[str, ...]] = ()

    def snapshot(self) -> Any:
        return [_saved(getattr(self, name)) for name in self.STATE]

    def restore(self, snapshot: Any) -> None:
        """From a snapshot of this object, or of one that was made alike."""
        for name, saved in zip(self.STATE, snapshot, strict=True):
            setattr(self, name, _restored(getattr(self, name), saved))

    def reseed(self, random: np.random.Generator) -> None:
        """Draw other noise from now on. Errors that last, such as a sensor's bias, stay as they are."""
        for name in self.STATE:
            value = getattr(self, name)
            for part in value if type(value) is list else [value]:
                if isinstance(part, Stateful):
                    part.reseed(random)
                elif isinstance(part, np.random.Generator):
                    part.bit_generator.state = np.random.default_rng(
                        random.integers(1 << 62)
                    ).bit_generator.state


_COPIED = (np.ndarray, list, set, dict, deque)
_PARTS = (Stateful, np.random.Generator)


def _saved(value: Any) -> Any:
    if isinstance(value, Stateful):
        return value.snapshot()
    if isinstance(value, np.random.Generator):
        return value.bit_generator.state
    if type(value) is list and value and isinstance(value[0], _PARTS):
        return [_saved(part) for part in value]
    return value.copy() if isinstance(value, _COPIED) else value


def _restored(value: Any, saved: Any) -> Any:
    if isinstance(value, Stateful):
        value.restore(saved)
    elif isinstance(value, np.random.Generator):
        value.bit_generator.state = saved
    elif isinstance(value, np.ndarray):
        value[...] = saved
    elif type(value) is list and value and isinstance(value[0], _PARTS):
        for part, each in zip(value, saved, strict=True):
            _restored(part, each)
    else:
        return saved.copy() if isinstance(saved, _COPIED) else saved
    return value
