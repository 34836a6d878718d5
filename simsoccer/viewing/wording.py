"""The referee's codes in plain words."""

from collections.abc import Sequence
from math import isnan

from simsoccer.core.game import IN_PLACE, Announced, Event, Scoreboard
from simsoccer.core.players import Side

_STATES = {"initial": "Lining up", "standby": "Standby", "ready": "Ready", "set": "Set", "playing": "Playing"}
_DETAILS = {
    "leaving": "leaving the field",
    "pick_up": "picked up",
    "side_line": "over the side line",
    "end_line": "over the end line",
    "time": "out of time",
    "out": "missed",
    "touched_in_area": "touched in the area",
    "kicks": "on kicks",
    "sudden_death": "in sudden death",
    "coin_toss": "by the toss of a coin",
    "move_ball": "The ball is moved",
    "kickoff_shot": "straight from the kick-off: no goal",
    "move_robot": "A hand moves",
    "knock_over": "A hand tips over",
    "penalize": "A hand picks up",
    "restart": "A hand calls a kick-off",
    "reload": "A team is reloaded",
    "parameter": "A parameter is changed",
    "radio_off": "A radio is cut",
    "radio_on": "A radio is back",
    "fallen": "it did not get up",
    "inactive": "inactive for too long",
    "local_game_stuck": "stuck at the ball",
    "stance": "a wide stance for too long",
    "playing_with_arms": "playing with its arms",
    "not_indirect": "the kick was direct",
    "arms": "scored with the arms",
    "no_opponent": "it has no robot on the field",
    "too_many": "is over budget",
    "too_long": "sends too many bytes",
}
# Kinds that are not listed come too often to be news.
_SENTENCES = {
    "kickoff": "Kick-off for {side}",
    "goal": "GOAL for {side}{scorer}",
    "ball_out": "Ball out {detail}",
    "penalty": "{by} is off: {detail}",
    "return": "{by} is back",
    "game_stuck": "The game is stuck",
    "half_time": "Half time",
    "full_time": "Full time",
    "shootout_kick": "Shoot-out, {side}: {detail}",
    "shootout_won": "{side} wins the shoot-out {detail}",
    "fault": "{by} has failed: {detail}",
    "fall": "{by} falls over",
    "shot": "{by} shoots",
    "save": "{by} saves",
    "intervention": "{detail} {by}",
    "whistle": "Whistle for {detail}",
    "set_play": "{restart} for {side}",
    "no_goal": "No goal for {side}: {detail}",
    "radio_breach": "{by} {detail}: score 0",
    "pass": "{by} passes to {other}",
    "pass_completed": "{by} gets the pass",
}
# By kind and detail. These come before the above.
_SPECIAL: dict[tuple[str, str | None], str] = {
    ("kickoff", "drop_ball"): "Drop ball: either team may play it",
    ("whistle", "playing"): "Whistle: play",
    ("whistle", "goal"): "Whistle for a goal",
    ("ball_free", "time"): "{side}'s time is up: the ball is free",
    ("full_time", "mercy"): "Full time, by the mercy rule",
    **{("penalty", penalty): "{by} must stand: {detail}" for penalty in IN_PLACE},
}
_RESTARTS = {"kickoff": "Kick-off", "kick_in": "Kick-in"}
_COLOURS = {"home": "Red", "away": "Blue"}


def plain(code: str | None) -> str:
    return (code or "").replace("_", " ")


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


def is_news(event: Event) -> bool:
    return _pattern(event) is not None


def _pattern(event: Event) -> str | None:
    if event.kind == "ready" and event.side is None:
        return "Ready for a drop ball"
    if event.kind == "kickoff" and event.side is None:
        return _SPECIAL["kickoff", "drop_ball"]
    return _SPECIAL.get((event.kind, event.detail)) or _SENTENCES.get(event.kind)


def robot_name(name: str) -> str:
    """Such as "Red 3" for "home3". Teams go by their colours, because both may have the same name."""
    side = name.rstrip("0123456789")
    return f"{_COLOURS.get(side, side)} {name[len(side) :]}"


def sentence(event: Event) -> str:
    """For an event that `is_news`."""
    by, detail = robot_name(event.by or ""), event.detail or ""
    scorer = f", {'an own goal ' if detail == 'own_goal' else ''}by {by}" if event.by else ""
    if event.kind != "fault":
        detail = _DETAILS.get(detail, plain(detail))
    side = _COLOURS.get(event.side or "", "")
    return (_pattern(event) or "").format(
        side=side, by=by, detail=detail, scorer=scorer, other=robot_name(detail), restart=_name(event.detail)
    )


def _name(restart: str | None) -> str:
    return _RESTARTS.get(restart or "", plain(restart).capitalize())


def period(board: Scoreboard) -> str:
    if board.shootout is not None:
        return f"Shoot-out {board.shootout[0]} : {board.shootout[1]}"
    return "1st half" if board.half == 1 else "2nd half"


def state(board: Scoreboard) -> str:
    return _STATES.get(board.state, "Full time")


def restart(board: Scoreboard) -> str:
    """Such as "Corner kick for Red: 24 s". Empty in open play."""
    if board.set_play is None or board.state == "finished":
        return ""
    name = "Drop ball" if board.drop_ball else f"{_name(board.set_play)} for {_COLOURS[board.kickoff]}"
    return f"{name}: {board.secondary_seconds} s" if board.secondary_seconds else name


def gesture(board: Scoreboard) -> str:
    if board.gesture == "ready":
        return "Referee: both hands up"
    return f"Referee points at {_COLOURS[board.gesture]}'s goal" if board.gesture else ""


def indirect(sides: Sequence[Side]) -> str:
    return "Neither team may score yet" if len(sides) > 1 else f"{_COLOURS[sides[0]]} may not score yet"


def told(news: Announced, board: Scoreboard) -> str:
    """What the GameController says while it withholds the truth."""
    score = f", {news.score[0]} : {news.score[1]}" * (news.score != board.score)
    return f"Robots are told: {_STATES.get(news.state, 'Full time')}{score}"


def messages(left: int) -> str:
    return f"{left} message{'s' * (left != 1)} left"


def time_off(board: Scoreboard, index: int, *, why: bool = False) -> str:
    """For a penalised robot."""
    penalty, seconds = board.penalties[index], board.penalty_seconds[index]
    if penalty == "fault" or not seconds:
        return "fault" * (penalty == "fault")
    return f"{plain(penalty)}: {seconds} s" if why and penalty not in IN_PLACE else f"{seconds} s"


def in_words(value: float | str) -> str:
    if isinstance(value, str | int):
        return str(value)
    if isnan(value):
        return "-"
    size = abs(value)
    if size >= 1e4 or 0 < size < 1e-3:
        return f"{value:.1e}"
    return f"{value:z.{1 if size >= 10 else 3 if 0 < size < 0.01 else 2}f}"
