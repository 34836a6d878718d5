"""Expectations over events, conditions of the true state and a team's own figures, judged tick by tick."""

from collections.abc import Callable, Sequence
from math import inf
from typing import get_args

from msgspec.structs import replace

from simsoccer.core.errors import InputError, choose
from simsoccer.core.game import Event, EventKind, Frame, Penalty
from simsoccer.core.geometry import Vec2
from simsoccer.core.measurement import LONGEST_NAME, name_from
from simsoccer.core.players import SIDES, Player, robot_index
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import SetPlay
from simsoccer.match.scenarios.format import MOODS, ExpectTable, only_one, refuse_others
from simsoccer.onboard.faults import Cause

# Events that are about no robot, with the keys that they do have. The others have `side` and `by`.
_IMPERSONAL = {
    "ready": ("side",), "kickoff": ("side",), "shootout_won": ("side",), "half_time": (), "full_time": (),
    "whistle": (), "set_play": ("side",), "ball_free": ("side",),
}  # fmt: skip
# What each condition needs, and what else it takes.
_CONDITIONS = {
    "in_region": ((), ("who", "x", "y", "count")),
    "near_ball": (("who", "within"), ("count",)),
    "localized": (("who", "within"), ("count",)),
    "role": (("who", "role"), ("count",)),
}
# The same for what a team counts and measures.
_OWN = {
    "counted": (("name",), ("side", "by", "times")),
    "measured": (("name",), ("side", "by", "at_least", "at_most")),
}
_DETAILS: dict[str, Sequence[str]] = {
    "goal": ("own_goal",),
    "ball_out": ("side_line", "end_line", "kickoff_shot"),
    "penalty": get_args(Penalty),
    "game_stuck": ("local", "global"),
    "shootout_kick": (
        "goal", "out", "saved", "time", "touched_in_area", "no_kicker",
        "post", "short", "second_touch", *get_args(Penalty),
    ),
    "shootout_won": ("kicks", "sudden_death", "coin_toss"),
    "fault": get_args(Cause),
    "kickoff": ("drop_ball",),
    "full_time": ("mercy",),
    "whistle": ("playing", "goal", "half_time", "full_time"),
    "set_play": get_args(SetPlay),
    "ball_free": ("played", "time", "moved"),
    "no_goal": ("not_indirect", "arms", "no_opponent"),
    "radio_breach": ("too_many", "too_long"),
    "intervention": (
        "move_ball", "move_robot", "knock_over", "penalize", "radio_on", "radio_off", "restart", "parameter",
        "reload",
    ),
}  # fmt: skip
_BALL = -1  # in place of a robot's index


class Expectation:
    """One `[[expect]]` table, checked against the scenario's robots. It keeps no state."""

    def __init__(self, table: ExpectTable, players: Sequence[Player], models: Sequence[RobotModel]) -> None:
        self.mood = only_one(table, MOODS)
        self.awaited = self.mood in ("eventually", "then")
        self.kind = choose(
            getattr(table, self.mood), [*get_args(EventKind), *_CONDITIONS, *_OWN], f"'{self.mood}' value"
        )
        self.after, self.before = table.after, table.before or inf
        self._table, self._players = table, players
        kicks = dict.fromkeys(name for model in models for name in model.kicks)
        details = list(kicks) if self.kind == "kick" else _DETAILS.get(self.kind, ())
        event_keys = ("x", "y", *_IMPERSONAL.get(self.kind, ("side", "by")), *["detail"] * bool(details))
        needed, optional = (_CONDITIONS | _OWN).get(self.kind, ((), event_keys))
        refuse_others(table, self.kind, (self.mood, "after", "before", *needed, *optional))
        for key in needed:
            if getattr(table, key) is None:
                raise InputError(f"'{self.kind}' needs the key '{key}'. Add it.")
        if self.kind == "in_region" and table.x is table.y is None:
            raise InputError("'in_region' has no region. Add x = [from, to], y = [from, to] or both.")
        self.name = name_from(table.name)  # of a team's own figure
        if self.kind in _OWN:
            self._check_own()
        self._x, self._y = sorted(table.x or (-inf, inf)), sorted(table.y or (-inf, inf))
        self._by = None if table.by is None else players[robot_index(table.by, players, "by")].name
        self._detail = None if table.detail is None else choose(table.detail, details, "'detail' value")
        self._who = (
            self._bodies("ball" if table.who is None else table.who) if self.kind in _CONDITIONS else []
        )
        if table.count is not None and table.count > len(self._who):
            raise InputError(f"'count' is {table.count}, but 'who' names only {len(self._who)}. Lower it.")
        tests = {
            "in_region": self._in_region,
            "near_ball": self._near_ball,
            "localized": self._localized,
            "role": self._has_role,
        }
        self._test: Callable[[Frame, int], bool] | None = tests.get(self.kind)

    def __str__(self) -> str:
        keys = [key for key in self._table.__struct_fields__ if key not in MOODS]
        values = {key: getattr(self._table, key) for key in keys} | {"after": self.after or None}
        given = [
            f"{key} = {list(v) if isinstance(v, tuple) else v}" for key, v in values.items() if v is not None
        ]
        return f"{self.mood} {self.kind}" + (f" ({', '.join(given)})" if given else "")

    def decide(self, frame: Frame, since: float = 0.0, counted: int = 0) -> bool | None:
        """True once an awaited one is met, False once any kind has failed, and None until then.

        `after` and `before` count from the time `since`. `counted` is the sum of `counted_in` so far.
        """
        if frame.time < since + self.after:
            return None
        if frame.time > since + self.before:
            return False if self.awaited else None
        if self.kind == "counted":
            fits = [counted >= (self._table.times or 1)]
        elif self.kind == "measured":
            fits = [self._within_limits(value) for _, value in self._own(frame)]
        elif self._test is None:
            if not frame.events:
                return None
            fits = [self._fits(event, frame) for event in frame.events if event.kind == self.kind]
        else:
            count = sum(self._test(frame, index) for index in self._who)
            if self._table.count is not None:
                fits = [count == self._table.count]
            else:  # Of a whole side, `never` forbids it to any robot and the others ask it of all.
                fits = [count > 0 if self.mood == "never" else count == len(self._who)]
        if self.mood == "always":
            return None if all(fits) else False
        return self.awaited if any(fits) else None

    def counted_in(self, frame: Frame, since: float) -> int:
        if self.kind != "counted" or frame.time < since + self.after:
            return 0
        return sum(int(value) for _, value in self._own(frame))

    def rest_of(self, frame: Frame) -> Frame:
        """The frame that met it, less what did so and all before that: what is left for a `then`.

        Agents count and measure as they decide, which is before the tick's events.
        """
        if self.kind in _OWN:
            places = [place for place, value in self._own(frame) if self._within_limits(value)]
            place = places[-1 if self.kind == "counted" else 0]
            return replace(frame, measurements=frame.measurements[place + 1 :])
        for place, event in enumerate(frame.events, 1):
            if event.kind == self.kind and self._fits(event, frame):
                return replace(frame, events=frame.events[place:], measurements=())
        return frame

    def _check_own(self) -> None:
        table = self._table
        if self.name is None:
            raise InputError(
                f"'name' is none that a team can give. Use 1 to {LONGEST_NAME} printable characters."
            )
        if self.mood == "always" and self.kind == "counted":
            raise InputError("a count starts at 0. For a limit, write never = \"counted\" with 'times'.")
        if self.mood == "always" and table.at_least is table.at_most is None:
            raise InputError("every value would do. Add 'at_least', 'at_most' or both.")

    def _own(self, frame: Frame) -> list[tuple[int, float]]:
        """The place and the value of each of the frame's measurements that this is about."""
        kind, table = "count" if self.kind == "counted" else "measure", self._table
        return [
            (place, each.value)
            for place, (index, each) in enumerate(frame.measurements)
            if (each.kind, each.name) == (kind, self.name)
            and table.side in (None, self._players[index].side)
            and self._by in (None, self._players[index].name)
        ]

    def _within_limits(self, value: float) -> bool:
        least, most = self._table.at_least, self._table.at_most
        return (least is None or value >= least) and (most is None or value <= most)

    def _bodies(self, who: str) -> list[int]:
        if who.casefold() == "ball":
            if self.kind != "in_region":
                raise InputError(
                    f"'{self.kind}' is about robots, but 'who' is the ball. Name a robot or a side."
                )
            return [_BALL]
        side = [index for index, player in enumerate(self._players) if player.side == who.casefold()]
        if who.casefold() in SIDES and not side:
            raise InputError(f"'who' is '{who}', which has no robots here. Add one under [[robots]].")
        return side or [robot_index(who, self._players, "who")]

    def _fits(self, event: Event, frame: Frame) -> bool:
        return (
            self._table.side in (None, event.side)
            and self._by in (None, event.by)
            and self._detail in (None, event.detail)
            and self._inside(event.position or frame.world.ball.position)
        )

    def _inside(self, point: Vec2) -> bool:
        return self._x[0] <= point.x <= self._x[1] and self._y[0] <= point.y <= self._y[1]

    def _in_region(self, frame: Frame, index: int) -> bool:
        return self._inside((frame.world.ball if index == _BALL else frame.world.robots[index]).position)

    def _near_ball(self, frame: Frame, index: int) -> bool:
        return frame.world.robots[index].position.distance_to(frame.world.ball.position) <= (
            self._table.within or 0
        )

    def _localized(self, frame: Frame, index: int) -> bool:
        belief = frame.beliefs[index]
        true = frame.world.robots[index].pose.for_end(frame.board.end(self._players[index].side))
        return belief is not None and belief.pose.distance_to(true) <= (self._table.within or 0)

    def _has_role(self, frame: Frame, index: int) -> bool:
        belief = frame.beliefs[index]
        return belief is not None and belief.role.casefold() == str(self._table.role).casefold()
