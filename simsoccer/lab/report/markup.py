"""Pieces of HTML. Every plain string is escaped; only `Html` passes as it is."""

from collections.abc import Iterable, Sequence
from html import escape

_VOID = frozenset({"img", "link", "meta"})


class Html(str):
    """Markup that is safe as it stands. Adding or formatting it gives a plain string again: use `join`."""


def join(*parts: str) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def tag(element: str, /, *children: str, **attributes: str) -> Html:
    """An attribute's name may end in an underscore, as `class_` must. Empty attributes are left out."""
    listed = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items() if value)
    return Html(f"<{element}{listed}>" + ("" if element in _VOID else f"{join(*children)}</{element}>"))


def note(*text: str) -> Html:
    return tag("p", *text, class_="note")


def details(summary: str, *body: str) -> Html:
    return tag("details", tag("summary", summary), *body)


def table(head: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> Html:
    """The first cell names its row. Cells are set as numbers, unless `kind` is "words"."""
    top = tag("tr", *(tag("th", cell, scope="col") for cell in head))
    body = (tag("tr", tag("th", row[0], scope="row"), *(tag("td", cell) for cell in row[1:])) for row in rows)
    return tag("div", tag("table", tag("thead", top), tag("tbody", *body), class_=kind), class_="scroll")


def signed(value: float, digits: int = 2) -> str:
    """With a true minus sign, and no sign on what rounds to zero."""
    text = f"{value:+.{digits}f}"
    return text.replace("-", "\N{MINUS SIGN}") if float(text) else text[1:]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def estimate(value: str, interval: str) -> Html:
    return join(tag("b", value), " ", tag("small", interval))


def interval_bar(value: float, low: float, high: float, *, reach: float, colour: str) -> Html:
    """A dot on a bar, along a scale from -`reach` to +`reach` with a line at zero."""
    left, middle, right = (50 + 50 * min(max(x / (reach or 1), -1), 1) for x in (low, value, high))
    bar = tag("span", class_="bar", style=f"left:{left:.1f}%;width:{right - left:.1f}%")
    dot = tag("span", class_="dot", style=f"left:{middle:.1f}%")
    return tag("span", bar, dot, class_="interval", style=f"color:{colour}")
