"""Matplotlib drawings, embedded in a page.

Names belong in the HTML caption, never in the drawing: the browser has fonts for every script, and
does not read dollar signs as mathematics.
"""

from base64 import b64encode
from collections.abc import Callable
from io import BytesIO
from typing import TYPE_CHECKING

from simsoccer.lab.report.markup import Html, tag

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, MUTED, LINE = "#1b2430", "#5d6b7c", "#e1e6ec"

_CHART = (0.23, 0.2, 0.74, 0.76)  # left, bottom, width and height, as shares of the figure


def plot(draw: Callable[["Axes"], None], alt: str, size: tuple[float, float] = (3.3, 2.3)) -> Html:
    """An image of what `draw` puts on fresh axes, `size` inches large. Axes that it turns off fill it."""
    from matplotlib import style
    from matplotlib.figure import Figure

    # The user's own settings are left out, and the salt and date fixed, so that equal data give equal bytes.
    with style.context(["default", {"svg.hashsalt": "simsoccer", "text.parse_math": False, "font.size": 10}]):
        drawing = Figure(figsize=size)
        axes = drawing.add_axes(_CHART, axisbelow=True)
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0, colors=MUTED)
        axes.grid(axis="y", color=LINE)
        draw(axes)
        if not axes.axison:
            axes.set_position((0, 0, 1, 1))
        svg = BytesIO()
        drawing.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return tag("img", src=f"data:image/svg+xml;base64,{b64encode(svg.getvalue()).decode()}", alt=alt)


def figure(caption: str, *images: Html) -> Html:
    return tag("figure", tag("figcaption", caption), tag("div", *images))


def gallery(*figures: Html, small: bool = False) -> Html:
    return tag("div", *figures, class_="gallery small" if small else "gallery")
