"""What a GameController would tell each robot."""

from simsoccer.core.game import Scoreboard
from simsoccer.core.players import Player
from simsoccer.core.senses import GameState


def game_state_for(board: Scoreboard, player: Player, index: int) -> GameState:
    """The board from the point of view of `player`, who is robot `index` of the match."""
    ours = int(player.side == "away")
    return GameState(
        state=board.state,
        half=board.half,
        seconds_left=board.seconds_left,
        our_score=board.score[ours],
        their_score=board.score[1 - ours],
        our_kickoff=board.kickoff == player.side,
        penalized=board.penalties[index] is not None,
        end=board.end(player.side),
        shootout=board.shootout is not None,
        out_by_us=board.out_by == player.side,
        seconds_since_out=board.seconds_since_out,
        uniform="blue" if ours else "red",
    )
