"""The frame of every report: heading, contents, sections and style sheet."""

from collections.abc import Mapping, Sequence
from importlib.resources import files
from typing import NamedTuple

from simsoccer.lab.report.markup import Html, join, tag
from simsoccer.web.page import policy_hash, script_json

_NOTHING_FROM_OUTSIDE = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Section(NamedTuple):
    heading: str
    body: Sequence[str]  # A section with an empty body is left out.


class Script(NamedTuple):
    """It runs once the sections are there, and may load scripts from the page's own folder."""

    code: str
    data: Mapping[str, object]  # Each becomes the JSON text of the element with that id.


def fact_list(facts: Mapping[str, str]) -> Html:
    return tag("dl", *(tag("div", tag("dt", key), tag("dd", value)) for key, value in facts.items()))


def page(
    title: str, headline: Mapping[str, str], sections: Sequence[Section], script: Script | None = None
) -> str:
    """A whole document, with the `headline` figures under its title. It always encodes as UTF-8."""
    shown = {section.heading.lower().replace(" ", "-"): section for section in sections if section.body}
    policy, scripts = _NOTHING_FROM_OUTSIDE, []
    if script is not None:
        policy += f"; script-src {policy_hash(script.code)} 'self' file:"
        for name, value in script.data.items():
            scripts.append(tag("script", Html(script_json(value)), type="application/json", id=name))
        scripts.append(tag("script", Html(script.code)))
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", content=policy, **{"http-equiv": "Content-Security-Policy"}),
        tag("title", title),
        tag("link", rel="icon", href="data:,"),
        tag("style", Html(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    body = tag(
        "body",
        tag("header", tag("p", "simsoccer"), tag("h1", title), fact_list(headline)),
        tag("nav", *(tag("a", section.heading, href=f"#{anchor}") for anchor, section in shown.items())),
        tag("main", *(tag("section", tag("h2", s.heading), *s.body, id=key) for key, s in shown.items())),
        *scripts,
    )
    document = join(Html("<!DOCTYPE html>\n"), tag("html", head, body, lang="en"), "\n")
    return document.encode(errors="replace").decode()  # A file's name may hold lone surrogates.
