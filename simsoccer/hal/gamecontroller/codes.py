"""The numbers by which each version of the packets names states, set plays, penalties and colours."""

from typing import get_args

from simsoccer.core.controller import told_penalty
from simsoccer.core.game import Penalty
from simsoccer.core.senses import SetPlay, State, ToldPenalty, Uniform
from simsoccer.hal.notices import WireError

VERSIONS = (20, 19, 18, 7, 6)
MODERN = 18  # the first version here with set plays and a budget
COLOURS: tuple[Uniform, ...] = get_args(Uniform)
BLUE, RED = COLOURS.index("blue"), COLOURS.index("red")

_STATES: tuple[State, ...] = ("initial", "ready", "set", "playing", "finished")
_SPL_PLAYS: tuple[SetPlay | None, ...] = (
    None, "goal_kick", "pushing_free_kick", "corner_kick", "kick_in", "penalty_kick",
)  # fmt: skip
# 1 and 2 are the direct and the indirect free kick.
_HUMANOID_PLAYS: tuple[SetPlay | None, ...] = (
    None, "pushing_free_kick", "pushing_free_kick", "penalty_kick", "kick_in", "goal_kick", "corner_kick",
)  # fmt: skip

# A penalty is written with its first code. A code that is not listed is read as "pick_up".
_PENALTIES: dict[int, dict[int, ToldPenalty]] = {
    20: {
        1: "illegal_position", 2: "motion_in_set", 4: "local_game_stuck", 5: "inactive", 6: "pick_up",
        7: "ball_holding", 8: "leaving", 9: "ball_holding", 10: "player_pushing",
        13: "waiting", 12: "waiting",  # a substitute, and one that is sent off
    },
    19: {
        1: "illegal_position", 2: "motion_in_set", 3: "local_game_stuck", 4: "inactive", 5: "pick_up",
        6: "ball_holding", 7: "leaving", 8: "ball_holding", 9: "player_pushing",
        11: "waiting", 10: "waiting",
    },
    18: {
        1: "ball_holding", 2: "player_pushing", 3: "motion_in_set", 4: "inactive", 5: "illegal_position",
        6: "leaving", 7: "pick_up", 8: "local_game_stuck", 9: "illegal_position_in_set", 10: "stance",
        11: "motion_in_standby", 14: "waiting",
    },
    7: {
        1: "ball_holding", 2: "player_pushing", 5: "illegal_position", 6: "leaving", 8: "pick_up",
        14: "waiting",
    },
    6: {
        1: "ball_holding", 3: "player_pushing", 2: "player_pushing", 4: "illegal_position", 7: "pick_up",
        8: "leaving", 10: "waiting",
    },
}  # fmt: skip
_OWN_CODES: dict[tuple[Penalty, int], int] = {
    ("goalie_pushing", 6): 2,
    ("playing_with_arms", 19): 8,
    ("playing_with_arms", 20): 9,
}
_NEAREST: dict[ToldPenalty, ToldPenalty] = {
    "illegal_position_in_set": "illegal_position",
    "motion_in_standby": "motion_in_set",
    "stance": "inactive",
}


def _states(version: int) -> tuple[State, ...]:
    return (*_STATES, "standby") if version == 18 else _STATES


def state_code(state: State, version: int) -> int:
    """Where there is no standby, it is sent as initial."""
    return _states(version).index(state) if state in _states(version) else 0


def state_of(code: int, version: int) -> State:
    if code >= len(_states(version)):
        raise WireError(f"a packet with the unknown state {code}")
    return _states(version)[code]


def set_play_code(set_play: SetPlay | None, version: int) -> int:
    return (_SPL_PLAYS if version == 18 else _HUMANOID_PLAYS).index(set_play)


def set_play_of(code: int, version: int) -> SetPlay | None:
    plays = _SPL_PLAYS if version == 18 else _HUMANOID_PLAYS
    if code >= len(plays):
        raise WireError(f"a packet with the unknown set play {code}")
    return plays[code]


def penalty_code(penalty: Penalty | None, version: int) -> int:
    if penalty is None:
        return 0
    told, codes = told_penalty(penalty), {name: code for code, name in reversed(_PENALTIES[version].items())}
    nearest = codes.get(told) or codes.get(_NEAREST.get(told, told)) or codes["pick_up"]
    return _OWN_CODES.get((penalty, version), nearest)


def penalty_of(code: int, version: int) -> ToldPenalty | None:
    return _PENALTIES[version].get(code, "pick_up") if code else None
