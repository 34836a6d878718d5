"""`Recording`: a recorded match, read a few seconds at a time."""

import os
import struct
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Self

import msgspec
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.records import Channel
from mcap.writer import MCAP0_MAGIC
from numpy.typing import NDArray

from simsoccer.core.errors import InputError
from simsoccer.core.game import AgentCycle, Event, Frame, MatchHeader, Scoreboard
from simsoccer.recording.columns import unpack
from simsoccer.recording.container import (
    SIGNATURE,
    Place,
    TornError,
    check_chunk,
    has_footer,
    places,
    read_attachment,
    read_chunk,
    read_metadata,
    unpack_chunk,
)
from simsoccer.recording.format import (
    EVENTS_TOPIC,
    FORMAT_VERSION,
    HEADER_TOPIC,
    INTERVENTIONS_TOPIC,
    LIBRARY,
    MAX_CHUNK_BYTES,
    RECIPE,
    SPANS_TOPIC,
    TICKS_TOPIC,
    Boards,
    Intervened,
    Span,
    Ticks,
)
from simsoccer.recording.paths import opened
from simsoccer.recording.table import table_of

_SPANS_KEPT = 3  # unpacked, so that stepping to and fro across a boundary reads nothing twice
_INDEX_RATIO = 10  # bytes of header, spans and events for a byte of the file; real ones hold under 1
_UNSAVED_BYTES = 64_000_000  # at the end of a cut file, in which a power cut may have left holes
_SAME_TIME = 1e-6  # s
_decode_cycle = msgspec.json.Decoder[AgentCycle | None](AgentCycle | None).decode
_DAMAGE = (ValueError, OverflowError, RecursionError, struct.error, msgspec.MsgspecError, McapError)


class Recording:
    """An open recording. Whatever is wrong with the file is an InputError, now or when a frame is read."""

    header: MatchHeader
    cut: bool  # It ends early or in rubbish, as after a crash. All up to there can be read.

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        self._topics: dict[int, str] = {}
        self._spans: list[Span] = []
        self._chunks: list[list[Place]] = []  # of each span's ticks, and then of its cycles
        # By robot: a span's number, and its cycles.
        self._last_cycles: dict[int, tuple[int, list[AgentCycle | None]]] = {}
        self._events: dict[int, list[Event]] = {}  # by frame number
        self.interventions: list[tuple[int, Intervened]] = []  # each with the number of the frame after it
        self._recipe: Place | None = None
        self._unpacked: dict[int, list[Frame]] = {}  # by span number
        self._file = _open(self.path)
        try:
            with self._reading():
                self._scan()
        except BaseException:
            self.close()
            raise
        self.frame_count = self._spans[-1].first + self._spans[-1].frames
        self.duration = self._spans[-1].end  # s: the time of the last frame
        # The robots that have cycles.
        self.inspected = {robot for span in self._spans for robot in span.cycles}
        self.events = tuple(
            event for number, events in self._events.items() if number < self.frame_count for event in events
        )

    def __len__(self) -> int:
        return self.frame_count

    def __iter__(self) -> Iterator[Frame]:
        for number in range(len(self._spans)):
            yield from self._frames_of(number)

    def frame(self, index: int) -> Frame:
        """A frame by its number from 0. Negative numbers count from the end."""
        index = range(self.frame_count)[index]
        number = bisect_right(self._spans, index, key=lambda span: span.first) - 1
        return self._frames_of(number)[index - self._spans[number].first]

    def index_at(self, time: float) -> int:
        """The number of the last frame at or before `time`, or 0 if there is none."""
        time += _SAME_TIME
        number = max(bisect_right(self._spans, time, key=lambda span: span.start) - 1, 0)
        within = bisect_right(self._frames_of(number), time, key=lambda frame: frame.time)
        return self._spans[number].first + max(within - 1, 0)

    def frame_at(self, time: float) -> Frame:
        return self.frame(self.index_at(time))

    def board_at(self, time: float) -> Scoreboard:
        """That of `frame_at`, without unpacking any frame."""
        time += _SAME_TIME
        number = max(bisect_right(self._spans, time, key=lambda span: span.start) - 1, 0)
        with self._reading():
            ticks = msgspec.json.decode(self._ticks_in(self._chunks[number][0]), type=Boards)
            boards = [board for count, board in ticks.board for _ in range(count)]
            if not boards or len(boards) != len(ticks.time):
                raise ValueError("a column has the wrong length")
        return boards[max(bisect_right(ticks.time, time) - 1, 0)]

    def cycle(self, index: int, robot: int) -> AgentCycle | None:
        """What a robot sensed and answered in the frame of this number, if that was recorded."""
        number = bisect_right(self._spans, index, key=lambda span: span.first) - 1
        return self._cycles_of(number, robot)[index - self._spans[number].first]

    def cycles(self, robot: int) -> Iterator[tuple[int, AgentCycle]]:
        """All of a robot's, each with the number of its frame."""
        for number, span in enumerate(self._spans):
            for index, cycle in enumerate(self._cycles_of(number, robot), span.first):
                if cycle is not None:
                    yield index, cycle

    def _cycles_of(self, number: int, robot: int) -> list[AgentCycle | None]:
        span = self._spans[number]
        if robot not in span.cycles:
            return [None] * span.frames
        if self._last_cycles.get(robot, (-1,))[0] != number:
            with self._reading():
                chunk = self._chunks[number][1 + span.cycles.index(robot)]
                cycles = [_decode_cycle(data) for _, _, data in self._messages(chunk)]
                if len(cycles) != span.frames:
                    raise ValueError(f"senses are missing from {span.start:.0f} s on")
            self._last_cycles[robot] = number, cycles
        return self._last_cycles[robot][1]

    def table(self) -> dict[str, NDArray[Any]]:
        """The columns of `simsoccer export --csv`, with a row for each body in each tick. NaN is no value."""
        return table_of(self, self.header.players)

    def recipe(self) -> bytes:
        """What `fork` needs to play the match again, as JSON. It is empty if the recording has none."""
        with self._reading():
            return b"" if self._recipe is None else read_attachment(self._file, self._recipe, RECIPE)

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _scan(self) -> None:
        size = self._file.seek(0, os.SEEK_END)
        finished = has_footer(self._file, size)
        try:
            data_end = self._find_spans(size)
            if data_end is None:
                raise TornError("its records do not join up")
        except TornError:
            if finished:  # No crash explains it.
                raise
            self.cut = True
        else:  # The index may be cut, or something may follow the end.
            footers = (each for each in places(self._file, data_end, size) if each.opcode == Opcode.FOOTER)
            ends = (min(each.start + each.length + len(MCAP0_MAGIC), size) for each in footers)
            self.cut = not (finished or has_footer(self._file, next(ends, 0)))
        if self.cut:
            self._drop_torn_spans()
        if not self._spans:
            raise InputError(f"{self.path}: ends before its first frame. Record the match again.")

    def _drop_torn_spans(self) -> None:
        """A chunk can have its full length though its bytes never reached the disk."""
        for number, chunks in enumerate(self._chunks):
            if chunks[-1].start + _UNSAVED_BYTES > self._chunks[-1][0].start:
                try:
                    for place in chunks:
                        unpack_chunk(self._file, place)
                except TornError:
                    del self._spans[number:], self._chunks[number:]
                    return

    def _find_spans(self, size: int) -> int | None:
        """Gives the offset at which the index begins, or None if the spans end in some other way."""
        has_version = False
        span: Span | None = None  # announced, with its ticks still to come
        chunks: list[Place] = []
        room = MAX_CHUNK_BYTES + _INDEX_RATIO * size  # What the small chunks hold stays in memory.
        for place in places(self._file, len(SIGNATURE), size):
            if place.opcode == Opcode.DATA_END:
                return place.start + place.length if span is None else None
            if not has_version:
                self._check_version(place)
                has_version = True
            elif place.opcode == Opcode.ATTACHMENT:
                self._recipe = self._recipe or place
            elif place.opcode == Opcode.CHUNK and span is None:
                room -= check_chunk(self._file, place)[0]
                if room < 0:
                    raise ValueError("it unpacks to far more than a recording of its size can")
                span = self._read_small_chunk(place)
            elif place.opcode == Opcode.CHUNK and span is not None:
                check_chunk(self._file, place)
                chunks.append(place)
                if len(chunks) > len(span.cycles):
                    self._spans.append(span)
                    self._chunks.append(chunks)
                    span, chunks = None, []
        return None

    def _check_version(self, place: Place) -> None:
        metadata = read_metadata(self._file, place)
        written = metadata.metadata.get("format_version", "")
        if metadata.name != LIBRARY or not written.isdecimal() or int(written) < 1:
            raise TornError("it has no format version")
        if int(written) > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: is in recording format {int(written)}, and this simsoccer reads formats up to "
                f"{FORMAT_VERSION}. Upgrade simsoccer to open it."
            )

    def _read_small_chunk(self, place: Place) -> Span | None:
        span = None
        for topic, frame_number, data in self._messages(place):
            if topic == HEADER_TOPIC:
                self.header = opened(msgspec.json.decode(data, type=MatchHeader), self.path)
            elif topic == INTERVENTIONS_TOPIC:
                self.interventions.append((frame_number, msgspec.json.decode(data, type=Intervened)))
            elif topic == EVENTS_TOPIC:
                self._events.setdefault(frame_number, []).append(msgspec.json.decode(data, type=Event))
            elif topic == SPANS_TOPIC:
                span = msgspec.json.decode(data, type=Span)
                expected = self._spans[-1].first + self._spans[-1].frames if self._spans else 0
                if span.first != expected or not hasattr(self, "header"):
                    raise TornError("a part of it is missing")
        return span

    def _messages(self, place: Place) -> Iterator[tuple[str | None, int, bytes]]:
        for record in read_chunk(self._file, place):
            if isinstance(record, Channel):
                self._topics[record.id] = record.topic
            else:
                yield self._topics.get(record.channel_id), record.sequence, record.data

    def _frames_of(self, number: int) -> list[Frame]:
        frames = self._unpacked.pop(number, None)
        if frames is None:
            with self._reading():
                frames = self._read_span(self._spans[number], self._chunks[number][0])
        self._unpacked[number] = frames  # Last in the dict is the most recently used.
        if len(self._unpacked) > _SPANS_KEPT:
            del self._unpacked[next(iter(self._unpacked))]
        return frames

    def _ticks_in(self, place: Place) -> bytes:
        return next((data for topic, _, data in self._messages(place) if topic == TICKS_TOPIC), b"")

    def _read_span(self, span: Span, place: Place) -> list[Frame]:
        ticks = msgspec.json.decode(self._ticks_in(place), type=Ticks)
        counts = {len(ticks.robots), len(ticks.beliefs)}
        for _, board in ticks.board:
            counts |= {len(board.penalties), len(board.penalty_seconds)}
        jointed = self.header.fits([len(each.joints) for each in ticks.postures])
        if counts != {len(self.header.players)} or len(ticks.time) != span.frames or not jointed:
            raise ValueError(f"the frames from {span.start:.0f} s on do not fit its header")
        return unpack(ticks, span.first, self._events)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"{self.path}: cannot be read ({error.strerror}).") from None
        except _DAMAGE as error:
            reason = str(error)[:200] or "a record is malformed"
            raise InputError(
                f"{self.path}: is damaged ({reason}). Copy it afresh, or record the match again."
            ) from None


def _open(path: Path) -> IO[bytes]:
    mend = "Make one with: simsoccer play --record match.mcap"
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a file. Name a recording, such as match.mcap.")
        file = path.open("rb")
        start = file.read(len(SIGNATURE))
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable file.") from None
    if start and SIGNATURE.startswith(start):
        return file
    file.close()
    raise InputError(f"{path}: is {'not a simsoccer recording' if start else 'empty'}. {mend}")
