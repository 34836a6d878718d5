"""`Recorder`: write a match to an MCAP file as it is played."""

import errno
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Self

import msgspec
from mcap.writer import Writer
from msgspec.structs import replace

from simsoccer.core.claims import claim, release
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import AgentCycle, Event, Frame, MatchHeader
from simsoccer.core.output import Kind, check_room
from simsoccer.recording.columns import pack, storable
from simsoccer.recording.container import SIGNATURE
from simsoccer.recording.format import (
    CYCLES_TOPIC,
    EVENTS_TOPIC,
    FORMAT_VERSION,
    HEADER_TOPIC,
    INTERVENTIONS_TOPIC,
    LIBRARY,
    MAX_CHUNK_BYTES,
    RECIPE,
    SPANS_TOPIC,
    TICKS_TOPIC,
    Intervened,
    Span,
    Ticks,
)
from simsoccer.recording.paths import stored
from simsoccer.recording.schemas import schema_of

_SPAN_SECONDS = 4  # of simulated time between writes: the most that a crash loses
# One robot's cycles of a span have to fit a chunk, and to unpack quickly.
_CYCLES_IN_A_SPAN, _CYCLE_BYTES_IN_A_SPAN, _LARGEST_CYCLE = 60, 3_000_000, 12_000_000
_RECORDING = Kind("a simsoccer recording", re.escape(SIGNATURE))
_LONGEST_TEXT = 10_000
_MESSAGES = {HEADER_TOPIC: MatchHeader, SPANS_TOPIC: Span, EVENTS_TOPIC: Event, TICKS_TOPIC: Ticks}
_encode = msgspec.json.Encoder(enc_hook=lambda scalar: scalar.item()).encode  # numpy's numbers


class Recorder:
    """Takes a match's frames in order. It replaces an older recording at `path`, and no other file.

    InputError if another `Recorder`, in any process, is writing to that file.
    `cycles` are the robots whose senses and commands it keeps, exactly, so that they can be run again.
    """

    def __init__(
        self, path: str | Path, header: MatchHeader, cycles: Sequence[int] = (), recipe: bytes = b""
    ) -> None:
        self._cycles = {index: CYCLES_TOPIC.format(header.players[index].name) for index in cycles}
        self._images = header.origin.detail == "images"
        self.path = Path(path)
        self._file = _create(self.path)
        self._span_frames = _SPAN_SECONDS * header.league.ticks_per_second
        if cycles:
            self._span_frames = min(self._span_frames, _CYCLES_IN_A_SPAN)
        self._waiting: list[tuple[Frame, dict[int, bytes]]] = []  # each with its cycles, by robot
        self._cycle_bytes = 0  # no less than are waiting for any one robot
        self._written = 0
        self._interventions: list[tuple[int, bytes]] = []  # each with the number of the frame after it
        self._mcap = Writer(self._file, chunk_size=MAX_CHUNK_BYTES)
        self._channels: dict[str, int] = {}
        with self._writing():
            self._begin(stored(header, self.path), recipe)

    def write(self, frame: Frame) -> None:
        given = {index: frame.cycles[index] for index in self._cycles} if frame.cycles else {}
        cycles = {index: self._encoded(cycle) for index, cycle in given.items() if cycle is not None}
        # A span has a robot's cycle in all of its frames or in none, so no message stands for a missing one.
        if self._waiting and cycles.keys() != self._waiting[0][1].keys():
            with self._writing():
                self._write_span()
        self._waiting.append((frame, cycles))
        self._cycle_bytes += max(map(len, cycles.values()), default=0)
        full = len(self._waiting) >= self._span_frames or self._cycle_bytes > _CYCLE_BYTES_IN_A_SPAN
        # The first frame goes out at once, so that even an early crash leaves a file that opens.
        if full or not self._written:
            with self._writing():
                self._write_span()

    def note_intervention(self, intervention: Intervened) -> None:
        """One that comes before the next frame."""
        self._interventions.append((self._written + len(self._waiting), _encode(intervention)))

    def close(self) -> None:
        """Write the last frames and the index. Does nothing a second time, or after a failed write."""
        if self._file.closed:
            return
        with self._writing():
            if self._waiting:
                self._write_span()
            self._mcap.finish()  # type: ignore[no-untyped-call]
            release(self._file)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _begin(self, header: MatchHeader, recipe: bytes) -> None:
        self._mcap.start(library=LIBRARY)
        self._mcap.add_metadata(LIBRARY, {"format_version": str(FORMAT_VERSION), "version": header.version})
        if recipe:
            self._mcap.add_attachment(0, 0, RECIPE, "application/json", recipe)
        for topic, kind in _MESSAGES.items():
            self._register(kind, [topic])
        if self._cycles:
            self._register(AgentCycle, self._cycles.values())
        home, away = (storable(team, _LONGEST_TEXT) for team in header.teams)
        self._add(HEADER_TOPIC, 0.0, 0, _encode(replace(header, teams=(home, away))))
        self._end_chunk()

    def _register(self, kind: type, topics: Iterable[str]) -> None:
        schema = self._mcap.register_schema(f"simsoccer.{kind.__name__}", "jsonschema", _schema(kind))
        for topic in topics:
            self._channels[topic] = self._mcap.register_channel(topic, "json", schema)

    def _write_span(self) -> None:
        frames, cycles = zip(*self._waiting, strict=True)
        self._waiting, self._cycle_bytes = [], 0
        first, start = self._written, frames[0].time
        span = Span(first, len(frames), start, frames[-1].time, tuple(cycles[0]))
        self._add(SPANS_TOPIC, start, first, _encode(span))
        for number, intervention in self._interventions:
            if INTERVENTIONS_TOPIC not in self._channels:
                self._register(Intervened, [INTERVENTIONS_TOPIC])
            self._add(INTERVENTIONS_TOPIC, start, number, intervention)
        self._interventions = []
        for number, frame in enumerate(frames, first):
            for event in frame.events:
                detail = event.detail and storable(event.detail, _LONGEST_TEXT)
                self._add(EVENTS_TOPIC, frame.time, number, _encode(replace(event, detail=detail)))
        self._end_chunk()
        self._add(TICKS_TOPIC, start, first, _encode(pack(frames)))
        self._end_chunk()
        for robot in span.cycles:
            for number, (frame, each) in enumerate(zip(frames, cycles, strict=True), first):
                self._add(self._cycles[robot], frame.time, number, each[robot])
            self._end_chunk()
        self._written += len(frames)

    def _encoded(self, cycle: AgentCycle) -> bytes:
        if cycle.sensors.image is not None and not self._images:
            insight = cycle.command.insight and replace(cycle.command.insight, classes=b"")
            cycle = AgentCycle(
                replace(cycle.sensors, image=None, other_images=()), replace(cycle.command, insight=insight)
            )
        data = _encode(cycle)
        if len(data) > _LARGEST_CYCLE:
            raise InputError(
                f"{self.path}: one frame of a robot takes {len(data) / 1e6:.1f} MB, over the limit of "
                f"{_LARGEST_CYCLE / 1e6:g} MB. Lower --record-detail, or the size of the robot's camera."
            )
        return data

    def _add(self, topic: str, time: float, frame_number: int, message: bytes) -> None:
        stamp = round(time * 1e9)
        self._mcap.add_message(self._channels[topic], stamp, message, stamp, frame_number)

    def _end_chunk(self) -> None:
        self._mcap.flush()  # type: ignore[no-untyped-call]

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # After Ctrl-C too: a span may be half written, and only a file that ends there is still valid.
            with suppress(OSError):
                release(self._file)
            if isinstance(error, OSError):
                raise _failed(self.path, error) from None
            raise


@cache
def _schema(kind: type) -> bytes:
    return _encode(schema_of(kind))


def check_recordable(path: Path) -> None:
    """InputError if anything is at `path` but the null device, or a recording that nobody is writing."""
    check_room(path, _RECORDING)
    if os.path.isfile(path):
        with _opening(path):
            release(claim(path))
    elif os.path.exists(path) and not path.samefile(os.devnull):
        raise InputError(f"{path}: is not a file, so it is left alone. Record to a name such as match.mcap.")


def _create(path: Path) -> IO[bytes]:
    """Not through `whole_file`: what is written has to be there after a crash."""
    check_recordable(path)
    with _opening(path):
        if path.exists() and not path.is_file():  # Any number may write to the null device.
            return path.open("wb")
        file = claim(path)
        file.truncate()
        return file


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise _failed(path, error) from None
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Name a file in a folder that you can write to."
        ) from None


def _failed(path: Path, error: OSError) -> RunError:
    return RunError(
        f"{path}: the recording stopped ({error.strerror}). Free some space, or record elsewhere."
    )
