"""A recording as a CSV table: a row for each body in each tick, all in the world's frame."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame
from simsoccer.core.world import Player
from simsoccer.recording.container import SIGNATURE
from simsoccer.recording.reader import Recording

COLUMNS = "time,state,half,name,x,y,theta,penalized,belief_x,belief_y,belief_theta"
_FRAMES_PER_REPORT = 500


def export_csv(recording: Recording, path: str | Path, progress: Callable[[int], None] | None = None) -> int:
    """Write the table and return its number of rows. `progress` is told how many frames are done."""
    players = recording.header.players
    with whole_file(Path(path)) as file:
        file.write(f"{COLUMNS}\n".encode())
        for done, frame in enumerate(recording, 1):
            file.write("".join(_rows(frame, players)).encode())
            if progress is not None and (done % _FRAMES_PER_REPORT == 0 or done == len(recording)):
                progress(done)
    return len(recording) * (len(players) + 1)


def _rows(frame: Frame, players: tuple[Player, ...]) -> Iterator[str]:
    # No cell can hold a comma or a quote, so none needs quoting.
    board, ball = frame.board, frame.world.ball
    start = f"{frame.time:.4f},{board.state},{board.half}"
    yield f"{start},ball,{ball.x:z.4f},{ball.y:z.4f},,0,,,\n"
    for player, robot, penalty, belief in zip(
        players, frame.world.robots, board.penalties, frame.beliefs, strict=True
    ):
        believed = ",,"
        if belief is not None:
            pose = belief.pose.for_end(board.end(player.side))
            believed = f"{pose.x:z.4f},{pose.y:z.4f},{pose.theta:z.4f}"
        true = f"{robot.x:z.4f},{robot.y:z.4f},{robot.theta:z.4f}"
        yield f"{start},{player.name},{true},{int(penalty is not None)},{believed}\n"


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """A file that appears at `path` only once it is complete, and never in the place of a recording."""
    try:
        # A pipe or a device cannot be swapped for a finished file, so it is written directly.
        direct = path.exists() and not path.is_file()
        if path.is_file() and _is_recording(path):
            raise InputError(f"{path}: is a recording, so it is left alone. Write to another name.")
        target = Path(os.path.realpath(path))
        draft = path if direct else target.with_name(f".simsoccer-{os.getpid()}.part")
        file = draft.open("wb")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Name a file in a folder that you can write to."
        ) from None
    try:
        with file:
            yield file
        if not direct:
            draft.replace(target)
    except OSError as error:
        raise RunError(f"{path}: could not be written to its end ({error.strerror}).") from None
    finally:
        if not direct:
            draft.unlink(missing_ok=True)


def _is_recording(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(SIGNATURE)) == SIGNATURE
