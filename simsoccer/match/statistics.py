"""A match's statistics, sampled a few times a second in memory that does not grow."""

from collections import Counter
from collections.abc import Sequence
from math import degrees, hypot

import numpy as np

from simsoccer.core.game import Event, Frame
from simsoccer.core.geometry import wrap
from simsoccer.core.league import League
from simsoccer.core.players import SIDES, Player, Side, other_side
from simsoccer.core.stateful import Stateful
from simsoccer.match.result import HeatMaps, TeamStats
from simsoccer.match.tally import Tally

_SAMPLES_PER_SECOND = 3
_CLUMP_ROBOTS, _CLUMP_RADIUS = 4, 0.45  # m from the ball
_HEAT_COLUMNS, _HEAT_ROWS = 30, 20
_POSITION_STEP, _HEADING_STEP = 0.001, 0.1  # m and degrees to which errors are rounded
_ZONES = ("defensive", "middle", "offensive")


class Statistics(Stateful):
    STATE = (
        "_samples",
        "_clumped",
        "_possession",
        "_thirds",
        "_position_errors",
        "_heading_errors",
        "_heat",
        "_tallies",
    )

    def __init__(self, league: League, players: Sequence[Player]) -> None:
        self.interval = max(1, league.ticks_per_second // _SAMPLES_PER_SECOND)  # ticks between samples
        self._seconds = self.interval * league.tick
        self._field, self._players = league.field, players
        self._samples = self._clumped = 0
        self._possession: Counter[Side] = Counter()
        self._thirds = [0, 0, 0]  # from home's goal to away's
        self._position_errors: Counter[tuple[Side, int]] = Counter()
        self._heading_errors: Counter[tuple[Side, int]] = Counter()
        self._heat = np.zeros((3, _HEAT_ROWS, _HEAT_COLUMNS), np.int64)  # of home, away and the ball
        self._tallies = [Tally() for _ in SIDES]

    def add_measurements(self, frame: Frame) -> None:
        for index, each in frame.measurements:
            self._tallies[self._players[index].side == "away"].add(each)

    def sample(self, frame: Frame, last_touch: int | None) -> None:
        board, ball = frame.board, frame.world.ball
        if board.state != "playing" or board.shootout is not None:
            return
        self._samples += 1
        if last_touch is not None:
            self._possession[self._players[last_touch].side] += 1
        end = board.end("home")
        self._thirds[min(max(int(3 * end * ball.x / self._field.length + 1.5), 0), 2)] += 1
        self._warm(2, end * ball.x, end * ball.y)
        near = 0
        for player, robot, belief, penalty in zip(
            self._players, frame.world.robots, frame.beliefs, board.penalties, strict=True
        ):
            if penalty is not None:
                continue
            near += hypot(robot.x - ball.x, robot.y - ball.y) <= _CLUMP_RADIUS
            side = player.side
            true = robot.pose.for_end(end if side == "home" else -end)
            self._warm(SIDES.index(side), true.x, true.y)
            if belief is not None:
                off = min(true.distance_to(belief.pose), 100.0)
                self._position_errors[side, round(off / _POSITION_STEP)] += 1
                turned = degrees(abs(wrap(belief.pose.theta - true.theta)))
                self._heading_errors[side, round(turned / _HEADING_STEP)] += 1
        self._clumped += near >= _CLUMP_ROBOTS

    def _warm(self, grid: int, x: float, y: float) -> None:
        column = int((x / self._field.carpet_length + 0.5) * _HEAT_COLUMNS)
        row = int((y / self._field.carpet_width + 0.5) * _HEAT_ROWS)
        if 0 <= column < _HEAT_COLUMNS and 0 <= row < _HEAT_ROWS:
            self._heat[grid, row, column] += 1

    @property
    def clumping(self) -> float:
        return round(self._clumped / max(self._samples, 1), 4)

    def heat_maps(self) -> HeatMaps:
        return HeatMaps(*self._heat.tolist())

    def of(self, side: Side, events: Sequence[Event], messages: int) -> TeamStats:
        ours = [event for event in events if event.side == side]
        counts = Counter(event.kind for event in ours)
        conceded = [event for event in events if event.kind == "goal" and event.side == other_side(side)]
        penalties = Counter(str(event.detail) for event in ours if event.kind == "penalty")
        thirds = self._thirds if side == "home" else self._thirds[::-1]
        tally = self._tallies[side == "away"]
        return TeamStats(
            goals=counts["goal"],
            own_goals=sum(event.detail == "own_goal" for event in conceded),
            possession=round(self._possession[side] / max(self._samples, 1), 4),
            kicks=counts["kick"],
            grabs=counts["grab"],
            shots=counts["shot"],
            saves=counts["save"],
            falls=counts["fall"],
            balls_out=counts["ball_out"],
            penalties=dict(sorted(penalties.items())),
            time_by_zone={zone: round(n * self._seconds, 1) for zone, n in zip(_ZONES, thirds, strict=True)},
            pose_error=_median(self._position_errors, side, _POSITION_STEP),
            heading_error_deg=_median(self._heading_errors, side, _HEADING_STEP),
            messages=messages,
            passes=counts["pass"],
            passes_completed=counts["pass_completed"],
            counts=dict(sorted(tally.counts.items())),
            measures=tally.measures(),
            refused_measurements=dict(sorted(tally.refused.items())),
        )


def _median(counts: Counter[tuple[Side, int]], side: Side, step: float) -> float | None:
    histogram = Counter({value: count for (whose, value), count in counts.items() if whose == side})
    remaining = histogram.total() / 2
    for value in sorted(histogram):
        remaining -= histogram[value]
        if remaining <= 0:
            return round(value * step, 3)
    return None
