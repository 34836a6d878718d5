"""The arguments of `reset`, which every environment reads alike."""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import gymnasium
import numpy as np
from msgspec import Meta

from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError, shortened
from simsoccer.envs.copies import ProcessLocal

_Observation = TypeVar("_Observation")
_Action = TypeVar("_Action")

_SEEDS = 2**53
_ASSIGNED = -1  # Gymnasium's `np_random_seed` after a user has set `np_random`


class _Seed(Spec, frozen=True):
    seed: Annotated[int, Meta(ge=0)] | None


def checked_seed(seed: object) -> int | None:
    return checked({"seed": seed}, _Seed, source="reset").seed


class Seeds:
    """One for each episode. Until there is a `random` they come from the system, so copies differ."""

    def __init__(self) -> None:
        self.random: np.random.Generator | None = None
        self._in_use: ProcessLocal[bool] = ProcessLocal()

    def draw(self, seed: int | None) -> int:
        """A seed that a user gives is the match's own, so the command line can repeat the episode."""
        if seed is None and self.random is not None and self._in_use.left_behind:
            warnings.warn(
                "this environment was copied after it was seeded, so all its copies play the same matches. "
                "Reset each copy with a seed of its own, or copy it before it gets one.",
                stacklevel=2,
            )
        self._in_use.put(True)
        return (
            int((self.random or np.random.default_rng()).integers(_SEEDS)) if seed is None else seed % _SEEDS
        )


class SeededEnv(gymnasium.Env[_Observation, _Action]):
    def __init__(self) -> None:
        self._seeds = Seeds()

    def _episode_seed(self, seed: object) -> int:
        given = checked_seed(seed)
        super().reset(seed=given)
        if given is not None or self._np_random_seed == _ASSIGNED:
            self._seeds.random = self.np_random
        return self._seeds.draw(given)


def reset_options(options: object, *known: str) -> dict[str, Any]:
    """The `known` ones. Any other is only warned of, because wrappers pass their own options down."""
    if options is None:
        return {}
    if not isinstance(options, Mapping):
        raise InputError(f"reset: 'options' is {shortened(repr(options))}. Give a dict.")
    found = {}
    for key, value in options.items():
        if (name := str(key).strip().casefold()) in known:
            found[name] = value
        else:
            takes = " and ".join(f"only {each!r}" for each in known) or "no options"
            warnings.warn(
                f"reset: the option '{shortened(str(key))}' is unknown, and has no effect. "
                f"reset() takes {takes}. Give the environment's own options when you make it.",
                stacklevel=2,
            )
    return found


def recording_path(options: object, seed: int) -> str | None:
    """Where the options of a reset want the episode recorded. "{seed}" in the name stands for its seed."""
    path = reset_options(options, "record").get("record")
    if path is None:
        return None
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"reset: 'record' is {shortened(repr(path))}. Give a file's name, such as episode.mcap."
        )
    return os.fsdecode(path).replace("{seed}", str(seed))


@contextmanager
def advising_own_files() -> Iterator[None]:
    """A vector gives all its environments the same options, so they meet at one recording."""
    try:
        yield
    except InputError as error:
        if "is being written" not in str(error):
            raise
        raise InputError(f"{error} Put {{seed}} in the name, as in episode-{{seed}}.mcap.") from None
