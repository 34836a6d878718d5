"""What a GameController gives away of the scoreboard. The simulator and the packets both go by this."""

from typing import cast

from msgspec.structs import replace

from simsoccer.core.game import Announced, Penalty, Scoreboard
from simsoccer.core.rules import Rules
from simsoccer.core.senses import State, ToldPenalty

_LONGEST = 255  # s of a penalty that a packet can show
_TOLD_AS: dict[Penalty, ToldPenalty] = {
    "illegal_defender": "illegal_position",
    "goalie_pushing": "player_pushing",
    "fault": "pick_up",
    "fallen": "inactive",
    "playing_with_arms": "ball_holding",
}


def told_penalty(penalty: Penalty) -> ToldPenalty:
    return _TOLD_AS.get(penalty, cast(ToldPenalty, penalty))


def is_counted(state: State, *, shootout: bool) -> bool:
    """Whether a message that is sent now comes out of the team's budget."""
    return not shootout and state not in ("initial", "finished")


def undelayed(board: Scoreboard, rules: Rules) -> Announced:
    """The board as packets would show it at once. With set plays, nobody has the kick in open play."""
    free = (
        rules.set_plays is not None and board.shootout is None and (board.set_play is None or board.drop_ball)
    )
    return Announced(
        board.state, board.seconds_left, board.score,
        None if free else board.kickoff, board.set_play, board.secondary_seconds, board.penalty_seconds,
    )  # fmt: skip


def announced(board: Scoreboard, rules: Rules) -> Announced:
    told = board.announced or undelayed(board, rules)
    if max(told.penalty_seconds, default=0) > _LONGEST:
        told = replace(told, penalty_seconds=tuple(min(each, _LONGEST) for each in told.penalty_seconds))
    hides = rules.signals is not None and rules.signals.pointing_seconds is not None
    return replace(told, kicking=None) if hides and told.set_play not in (None, "kickoff") else told
