"""A recording as a CSV table: a row for each body in each tick, all in the world's frame."""

from collections.abc import Callable, Iterator
from pathlib import Path

from simsoccer.core.game import Frame
from simsoccer.core.output import Kind, whole_file
from simsoccer.core.world import Player
from simsoccer.recording.reader import Recording

COLUMNS = "time,state,half,name,x,y,theta,penalized,belief_x,belief_y,belief_theta"
_TABLE = Kind("an exported table", b"time,state,half,name,")
_FRAMES_PER_REPORT = 500


def export_csv(recording: Recording, path: str | Path, progress: Callable[[int], None] | None = None) -> int:
    """Write the table and return its number of rows. `progress` is told how many frames are done."""
    players = recording.header.players
    with whole_file(Path(path), _TABLE) as file:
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
