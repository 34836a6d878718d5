"""An objective that is a user's own function."""

import math
import runpy
from collections.abc import Callable
from numbers import Real
from pathlib import Path
from typing import NamedTuple

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.files import portable, read_text
from simsoccer.core.players import Side
from simsoccer.match.result import Result
from simsoccer.onboard.faults import summary


class UserFunction(NamedTuple):
    name: str  # "FILE.py:FUNCTION"
    file: Path
    source: str
    call: Callable[..., object]

    def score(self, result: Result, side: Side) -> float:
        try:
            score = self.call(result, side)
        except Exception as error:
            raise RunError(f"{self.name} ended in {summary(error)}. Correct it, and start again.") from None
        if not isinstance(score, Real) or not math.isfinite(score):
            raise RunError(f"{self.name} returned {score!r:.60}. Have it return a finite number.")
        return float(score)


def load_function(name: str, folder: Path) -> UserFunction:
    file, _, function = name.rpartition(":")
    if not (file.casefold().endswith(".py") and function.isidentifier()):
        raise InputError(f"'{name}' names no function. Write \"FILE.py:FUNCTION\".")
    path = folder / portable(file, folder)
    source = read_text(path)
    try:
        found = runpy.run_path(str(path)).get(function)
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: running it ended in {summary(error)}. Correct that code.") from None
    if not callable(found):
        raise InputError(f"{path}: has no function '{function}'. Define {function}(result, side).")
    return UserFunction(name, path, source, found)
