"""The training loop, for a new network and for one that is adapted."""

import ctypes
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import torch

from simsoccer.tools.vision.learning.examples import Example
from simsoccer.tools.vision.learning.losses import losses
from simsoccer.tools.vision.learning.model import Layer, Model

_WARM_UP, _COOL_DOWN = 0.02, 0.6  # shares of the steps


class Fitting:
    """Muon moves the convolutions' weights, which takes far fewer steps than Adam, and AdamW the rest."""

    def __init__(self, model: Model, steps: int, rate: float) -> None:
        self.model, self.steps, self.done, self._rate = model, steps, 0, rate
        _keep_freed_memory()
        matrices = [each.weight for each in model.modules() if isinstance(each, Layer) and each.groups == 1]
        others = [each for each in model.parameters() if not any(each is matrix for matrix in matrices)]
        self._optimisers = (
            torch.optim.Muon(matrices, rate, weight_decay=0.06, adjust_lr_fn="match_rms_adamw"),
            torch.optim.AdamW(others, rate, weight_decay=0.0, fused=True),
        )
        # Half-precision arithmetic is quicker only where the processor has it.
        self._halves = bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())

    def step(self, batch: Sequence[Example]) -> dict[str, float]:
        share = (self.done + 0.5) / self.steps
        self.model.train()
        with torch.autocast("cpu", torch.bfloat16, enabled=self._halves):
            parts = losses(self.model, batch)
        self.model.zero_grad()
        torch.stack(list(parts.values())).sum().backward()  # type: ignore[no-untyped-call]
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), 5.0)
        for optimiser in self._optimisers:
            optimiser.param_groups[0]["lr"] = self._rate * min(
                share / _WARM_UP, 1.0, (1 - share) / _COOL_DOWN
            )
            optimiser.step()  # type: ignore[no-untyped-call]
        self.done += 1
        return {name: each.item() for name, each in parts.items()}

    def state(self) -> dict[str, Any]:
        optimisers = [each.state_dict() for each in self._optimisers]
        return {"model": self.model.state_dict(), "optimisers": optimisers, "done": self.done}

    def resume(self, state: dict[str, Any]) -> None:
        self.model.load_state_dict(state["model"])
        for optimiser, saved in zip(self._optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(saved)
        self.done = state["done"]


def _keep_freed_memory() -> None:
    """glibc would give each step's large arrays back to the system, and fetching them again is slow."""
    with suppress(OSError, AttributeError):
        for trim_or_map_threshold in (-1, -3):
            ctypes.CDLL("libc.so.6").mallopt(
                trim_or_map_threshold, 1 << 30 if trim_or_map_threshold == -1 else 1 << 25
            )
