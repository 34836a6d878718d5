"""A team that plays the network which train_striker.py saves. It needs no PyTorch."""

from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from simsoccer import AgentSetup, InputError, PolicyAgent, param
from simsoccer.agents.soccer_agent import SoccerParams


@cache  # An environment builds a new agent for each episode, but keeps this module.
def read_layers(path: Path) -> list[tuple[Any, Any]]:
    try:
        with np.load(path) as saved:
            return [(saved[f"weight{n}"], saved[f"bias{n}"]) for n in range(len(saved) // 2 or 1)]
    except (OSError, ValueError, KeyError, EOFError, TypeError, BadZipFile):
        raise InputError(f"{path}: holds no network. Make one with train_striker.py.") from None


class NetworkParams(SoccerParams):
    weights: str = param("", file=read_layers, doc="The network's layers.")


class Network(PolicyAgent):
    Parameters = NetworkParams

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        *self._hidden, self._last = read_layers(Path(self.params.weights))

    def policy(self, observation: Any) -> Any:
        for weight, bias in self._hidden:
            observation = np.tanh(weight @ observation[: weight.shape[1]] + bias)
        return self._last[0] @ observation + self._last[1]
