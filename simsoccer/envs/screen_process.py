"""A `Screen` in a fresh process, for a forked worker, which can use neither OpenGL nor a display safely."""

import pickle
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from msgspec.msgpack import Decoder
from numpy.typing import NDArray

from simsoccer.core.errors import RunError
from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.envs.rendering import SIZE, Look
from simsoccer.onboard.children import Child, describe_exit, link_to_parent

_REQUEST = Decoder(bytes)  # pickled: the look, and the arguments of `draw`
_PIXELS: Decoder[bytearray | None] = Decoder(bytearray | None)
_PATIENCE = 2.0  # s for closing a window


class ScreenProcess:
    def __init__(self, look: Look) -> None:
        self._look, self._child, self._greeted = look, Child(__name__), False

    def draw(self, header: MatchHeader, frame: Frame, news: Sequence[Event]) -> NDArray[np.uint8] | None:
        link = self._child.link
        try:
            if not self._greeted:
                link.await_greeting()
                self._greeted = True
            link.send(pickle.dumps((self._look, header, frame, news)))
            pixels = link.receive(_PIXELS)
        except EOFError:
            raise RunError(
                f"the picture was not drawn: {describe_exit(self._child.end(_PATIENCE))}."
            ) from None
        return None if pixels is None else np.frombuffer(pixels, np.uint8).reshape(*SIZE[::-1], 3)

    def close(self) -> None:
        self._child.end(_PATIENCE)


def main(reader: int, writer: int) -> None:
    from simsoccer.envs.screen import Screen

    screen, link = None, link_to_parent(reader, writer)
    with suppress(EOFError):
        link.greet()
        while True:
            look, *arguments = pickle.loads(link.receive(_REQUEST))
            screen = screen or Screen(look)
            picture = screen.draw(*arguments)
            link.send(None if picture is None else picture.tobytes())
    if screen is not None:
        screen.close()
