"""An environment's `render_mode`. Nothing of pygame is loaded before the first picture."""

import multiprocessing
import os
import warnings
from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol, get_args

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.envs.copies import ProcessLocal
from simsoccer.match.match import Match

RenderMode = Literal["human", "rgb_array"]
RENDER_MODES = list(get_args(RenderMode))
SIZE = (960, 544)  # multiples of 16, which video encoders like

_IMPORTED_BY = os.getpid()


class Look(NamedTuple):
    """How an environment is drawn."""

    mode: RenderMode
    steps_per_second: float
    follow: int | None  # a robot to show close up, in 3D if OpenGL is there


class AnyScreen(Protocol):
    def draw(self, header: MatchHeader, frame: Frame, news: Sequence[Event]) -> NDArray[np.uint8] | None:
        """The picture, or None if it goes to a window."""

    def close(self) -> None: ...


class Renderer:
    def __init__(self, mode: RenderMode | None, steps_per_second: float, follow: int | None = None) -> None:
        self._look = None if mode is None else Look(mode, steps_per_second, follow)
        self._screen: ProcessLocal[AnyScreen] = ProcessLocal()

    def render(self, match: Match, events: Sequence[Event] = ()) -> NDArray[np.uint8] | None:
        if self._look is None:
            warnings.warn("render() draws nothing. Make the environment with a 'render_mode'.", stacklevel=2)
            return None
        screen = self._screen.get() or self._screen.put(_open_screen(self._look))
        try:
            return screen.draw(match.header, match.frame, list(events))
        except BaseException:  # After Ctrl-C too: a screen's process may still owe its answer.
            self.close()
            raise

    def keep_up(self, match: Match, events: Sequence[Event] = ()) -> None:
        """After a reset or a step, which a window shows unasked."""
        if self._look is not None and self._look.mode == "human":
            self.render(match, events)

    def close(self) -> None:
        if (screen := self._screen.take()) is not None:
            screen.close()


def _open_screen(look: Look) -> AnyScreen:
    # A fork inherits the state of OpenGL and of the display, whoever opened them, but not their threads.
    if _is_forked() and (look.mode == "human" or look.follow is not None):
        from simsoccer.envs.screen_process import ScreenProcess

        return ScreenProcess(look)
    from simsoccer.envs.screen import Screen

    return Screen(look)


def _is_forked() -> bool:
    in_worker = multiprocessing.parent_process() is not None
    return os.getpid() != _IMPORTED_BY or (in_worker and multiprocessing.get_start_method(True) == "fork")
