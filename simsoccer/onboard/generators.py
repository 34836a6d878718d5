"""The global random generators of Python, NumPy and PyTorch, which a team's code may use or seed."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np


def seed_global_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    if (torch := sys.modules.get("torch")) is not None:
        torch.manual_seed(seed % 2**63)


def generator_states() -> tuple[Any, Any, Any]:
    torch = sys.modules.get("torch")
    return random.getstate(), np.random.get_state(), torch and torch.get_rng_state()


def set_generator_states(states: tuple[Any, Any, Any]) -> None:
    random.setstate(states[0])
    np.random.set_state(states[1])
    if states[2] is not None:
        sys.modules["torch"].set_rng_state(states[2])


@contextmanager
def global_generators_kept() -> Iterator[None]:
    """Afterwards they go on as if nothing within had drawn from them or seeded them."""
    states = generator_states()
    try:
        yield
    finally:
        set_generator_states(states)
        if states[2] is None and "torch" in sys.modules:
            sys.modules["torch"].seed()
