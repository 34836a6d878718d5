"""The last frames of a match.

They are kept encoded. Holding on to each frame's hundred small objects would make every tick allocate from
memory that has left the processor's cache, which costs a match more than all of its analysis.
"""

from collections import deque
from math import inf

from msgspec.msgpack import Decoder, Encoder

from simsoccer.core.command import Belief
from simsoccer.core.game import Event, Frame, Scoreboard
from simsoccer.core.ground_truth import WorldState

_encode = Encoder().encode
_decode = Decoder(tuple[WorldState, tuple[Belief | None, ...]]).decode


class RecentFrames:
    def __init__(self, most: int) -> None:
        self.last: Frame | None = None
        self._kept: deque[tuple[float, bytes, Scoreboard, tuple[Event, ...]]] = deque(maxlen=most)

    def add(self, frame: Frame) -> None:
        self.last = frame
        self._kept.append((frame.time, _encode((frame.world, frame.beliefs)), frame.board, frame.events))

    def since(self, start: float = -inf) -> list[Frame]:
        frames = []
        for time, encoded, board, events in self._kept:
            if time >= start:
                world, beliefs = _decode(encoded)
                frames.append(Frame(time, world, board, beliefs, events))
        return frames
