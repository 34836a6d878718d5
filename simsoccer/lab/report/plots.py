"""The drawings of a tournament's report."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.league import League
from simsoccer.lab.inference import TTest
from simsoccer.lab.report.figures import INK, MUTED, plot
from simsoccer.lab.report.markup import Html

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DRAWN = "#b7c0cb"
_HEAT = ("#123524", "#23804a", "#a5cf4c", "#ffe873", "#fffbe6")


def margins(counts: Counter[int], ahead: str, behind: str = MUTED) -> Html:
    """A histogram of goal differences, with wins in the colour `ahead` and losses in `behind`."""

    def draw(axes: "Axes") -> None:
        values = sorted(counts)
        colours = [ahead if value > 0 else behind if value < 0 else _DRAWN for value in values]
        axes.bar(values, [counts[value] for value in values], width=0.85, color=colours)
        reach = max(-values[0], values[-1], 2) + 0.7
        axes.set_xlim(-reach, reach)
        axes.locator_params(integer=True, nbins=5)
        axes.set_xlabel("goal difference", color=MUTED)
        axes.set_ylabel("games", color=MUTED)

    return plot(draw, "The number of games that ended with each goal difference")


def progress(history: Sequence[tuple[int, TTest]], colour: str) -> Html:
    """The mean goal difference and its interval, after each number of games."""

    def draw(axes: "Axes") -> None:
        rows = [(games, test.mean, test.low, test.high) for games, test in history]
        games, mean, low, high = np.array(rows, dtype=float).T
        axes.fill_between(games, low, high, color=colour, alpha=0.18, linewidth=0)
        axes.plot(games, mean, color=colour, marker="o", markersize=4, markevery=[-1])
        axes.axhline(0, color=INK, linewidth=0.8)
        # The first intervals are so wide that they would flatten the rest.
        settled = np.abs([mean, low, high])[:, games >= games[-1] / 5]
        reach = 1.15 * max(float(np.nanmax(settled)), 0.1)
        axes.set_ylim(-reach, reach)
        axes.set_xlim(0, 1.04 * games[-1])
        axes.locator_params(axis="x", integer=True, nbins=4)
        axes.locator_params(axis="y", nbins=5)
        axes.set_xlabel("games played", color=MUTED)
        axes.set_ylabel("mean difference", color=MUTED)

    return plot(draw, "The mean goal difference and its 95% interval as the games came in")


def heat_map(grid: NDArray[np.int64], league: League, alt: str) -> Html:
    field = league.field
    x, y = field.carpet_length / 2, field.carpet_width / 2

    def draw(axes: "Axes") -> None:
        from matplotlib.collections import LineCollection
        from matplotlib.colors import LinearSegmentedColormap
        from matplotlib.patches import Circle

        # A keeper stands in one cell all match; on a linear scale nothing else would show.
        axes.imshow(
            np.sqrt(grid / max(grid.max(), 1)),
            cmap=LinearSegmentedColormap.from_list("heat", _HEAT),
            vmin=0,
            vmax=1,
            origin="lower",
            extent=(-x, x, -y, y),
            interpolation="none",
        )
        lines = [*field.lines(), *league.walls(), *league.goal_walls(1), *league.goal_walls(-1)]
        ends = [[(start.x, start.y), (end.x, end.y)] for start, end in lines]
        axes.add_collection(LineCollection(ends, colors="white", linewidths=0.8, alpha=0.8))
        axes.add_patch(Circle((0, 0), field.circle_radius, fill=False, color="white", lw=0.8, alpha=0.8))
        axes.set_axis_off()

    return plot(draw, alt, size=(3.3, 3.3 * y / x))
