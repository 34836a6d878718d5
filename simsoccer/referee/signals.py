"""What a GameController tells each robot, and when."""

from collections.abc import Sequence

from msgspec.structs import replace

from simsoccer.core.controller import announced, told_penalty
from simsoccer.core.game import Scoreboard
from simsoccer.core.players import SIDES, Player
from simsoccer.core.rules import Rules
from simsoccer.core.senses import GameState


def game_states(board: Scoreboard, rules: Rules, players: Sequence[Player]) -> list[GameState]:
    """The board from each player's point of view."""
    told, states = announced(board, rules), []
    off = {
        side: tuple(
            sorted(p.number for p, it in zip(players, board.penalties, strict=True) if it and p.side == side)
        )
        for side in SIDES
    }
    for index, player in enumerate(players):
        ours, penalty = SIDES.index(player.side), board.penalties[index]
        state = GameState(
            told.state, board.half, told.seconds_left, told.score[ours], told.score[1 - ours],
            told.kicking == player.side, penalty is not None, board.end(player.side),
            board.shootout is not None, board.out_by == player.side, board.seconds_since_out,
            "blue" if ours else "red", board.keepers[ours],
            messages_left=None if board.messages_left is None else board.messages_left[ours],
        )  # fmt: skip
        if rules.set_plays is not None:
            state = replace(
                state,
                set_play=None if told.set_play == "kickoff" else told.set_play,
                kicking=None if told.kicking is None else "us" if told.kicking == player.side else "them",
                secondary_seconds=told.secondary_seconds,
                penalty=None if penalty is None else told_penalty(penalty),
                penalty_seconds=told.penalty_seconds[index],
                our_penalized=off[player.side],
                their_penalized=off[SIDES[1 - ours]],
                their_keeper=board.keepers[1 - ours],
            )
        states.append(state)
    return states
