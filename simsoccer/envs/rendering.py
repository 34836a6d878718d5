"""An environment's `render_mode`. Nothing of pygame is loaded before the first picture."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.game import Event
from simsoccer.match.match import Match

if TYPE_CHECKING:
    from simsoccer.envs.screen import Screen

RenderMode = Literal["human", "rgb_array"]
RENDER_MODES = list(get_args(RenderMode))


class Renderer:
    """`follow` is a robot to show close up."""

    def __init__(self, mode: RenderMode | None, steps_per_second: float, follow: int | None = None) -> None:
        self._mode, self._steps_per_second, self._follow = mode, steps_per_second, follow
        self._screen: Screen | None = None

    def render(self, match: Match, news: Sequence[Event] = ()) -> NDArray[np.uint8] | None:
        if self._mode is None:
            return None
        if self._screen is None:
            from simsoccer.envs.screen import Screen

            self._screen = Screen(match.header, self._follow)
        if self._mode == "rgb_array":
            return self._screen.pixels(match.frame, news)
        self._screen.show(match.frame, news, self._steps_per_second)
        return None

    def keep_up(self, match: Match, news: Sequence[Event] = ()) -> None:
        """After a reset or a step, which a window shows unasked."""
        if self._mode == "human":
            self.render(match, news)

    def close(self) -> None:
        if self._screen is not None:
            self._screen.close()
            self._screen = None
