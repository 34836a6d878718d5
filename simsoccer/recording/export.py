"""A recording as a CSV table: a row for each body in each tick, all in the world's frame."""

from collections.abc import Callable, Iterator
from math import isnan
from pathlib import Path

from simsoccer.core.game import Frame
from simsoccer.core.output import Kind, whole_file
from simsoccer.core.players import Player
from simsoccer.recording.reader import Recording
from simsoccer.recording.table import COLUMN_TYPES, rows_of

COLUMNS = ",".join(COLUMN_TYPES)
_TABLE = Kind("an exported table", b"time,state,half,name,")
_FRAMES_PER_REPORT = 500


def export_csv(recording: Recording, path: str | Path, progress: Callable[[int], None] | None = None) -> int:
    """Write the table and return its number of rows. `progress` is told how many frames are done."""
    players = recording.header.players
    with whole_file(Path(path), _TABLE) as file:
        file.write(f"{COLUMNS}\n".encode())
        for done, frame in enumerate(recording, 1):
            file.write("".join(_lines(frame, players)).encode())
            if progress is not None and (done % _FRAMES_PER_REPORT == 0 or done == len(recording)):
                progress(done)
    return len(recording) * (len(players) + 1)


def _lines(frame: Frame, players: tuple[Player, ...]) -> Iterator[str]:
    # No cell can hold a comma or a quote, so none needs quoting.
    for time, state, half, name, x, y, theta, penalized, *belief in rows_of(frame, players):
        true, believed = (",".join(map(_cell, values)) for values in ((x, y, theta), belief))
        yield f"{time:.4f},{state},{half},{name},{true},{int(penalized)},{believed}\n"


def _cell(value: float) -> str:
    return "" if isnan(value) else f"{value:z.4f}"
