"""The referee's codes in plain words."""

from simsoccer.core.game import Event, Scoreboard

_STATES = {"initial": "Lining up", "ready": "Ready", "set": "Set", "playing": "Playing"}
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
}
_COLOURS = {"home": "Red", "away": "Blue"}


def plain(code: str | None) -> str:
    return (code or "").replace("_", " ")


def clock(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"


def is_news(event: Event) -> bool:
    return event.kind in _SENTENCES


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
    return _SENTENCES[event.kind].format(side=side, by=by, detail=detail, scorer=scorer)


def period(board: Scoreboard) -> str:
    if board.shootout is not None:
        return f"Shoot-out {board.shootout[0]} : {board.shootout[1]}"
    return "1st half" if board.half == 1 else "2nd half"


def state(board: Scoreboard) -> str:
    return _STATES.get(board.state, "Full time")
