"""UPPAAL's XML layout, read with its positions, whatever its labels mean."""

import re
from functools import lru_cache
from math import isfinite
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml.ElementTree import DefusedXMLParser
from msgspec import Struct

from simsoccer.core.errors import InputError, suggest
from simsoccer.core.files import read_text

Point = tuple[int, int]  # in the editor's pixels, with y downwards

_DEEPEST, _MOST_ELEMENTS, _FARTHEST = 16, 20_000, 1_000_000
_MOST_TEMPLATES, _MOST_WRITTEN = 100, 100_000  # the second in characters of all labels together
_LEAVES = ("name", "label", "branchpoint", "init", "source", "target", "nail", "urgent", "committed")
_CHILDREN = {
    "nta": ("imports", "declaration", "template", "lsc", "instantiation", "system", "queries"),
    "template": ("name", "parameter", "declaration", "location", "branchpoint", "init", "transition"),
    "location": ("name", "label", "urgent", "committed"),
    "transition": ("source", "target", "label", "nail"),
    **dict.fromkeys(_LEAVES, ()),
}


class Label(Struct, frozen=True):
    kind: str  # such as "guard" or "assignment"; empty for a name
    text: str
    at: Point | None = None


class Location(Struct, frozen=True):
    id: str
    at: Point | None = None
    name: Label | None = None
    labels: tuple[Label, ...] = ()
    kind: str = ""  # or "urgent", "committed" or "branchpoint"

    @property
    def title(self) -> str:
        return (self.name.text.strip() if self.name else "") or self.id


class Transition(Struct, frozen=True):
    source: str  # the ids of locations
    target: str
    labels: tuple[Label, ...] = ()
    nails: tuple[Point, ...] = ()


class Template(Struct, frozen=True):
    """One automaton."""

    title: str
    locations: tuple[Location, ...]
    initial: str | None
    transitions: tuple[Transition, ...]
    parameter: str = ""


def read_document(path: Path) -> tuple[Template, ...]:
    """A file's automata. Whatever is wrong with it raises an InputError."""
    text = read_text(path)
    try:
        return _parsed(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


@lru_cache(maxsize=8)  # Every robot of a team reads the same text.
def _parsed(text: str) -> tuple[Template, ...]:
    root = _tree(text)
    if root.tag != "nta":
        raise InputError(f"starts with <{root.tag:.40}>, not UPPAAL's <nta>. Try `simsoccer new mine.xml`.")
    _check_children(root, "<nta>")
    templates, written = root.findall("template"), sum(len(each.text or "") for each in root.iter("label"))
    if len(templates) > _MOST_TEMPLATES or written > _MOST_WRITTEN:
        raise InputError(
            f"has over {_MOST_TEMPLATES} automata, or over {_MOST_WRITTEN} characters in its labels. "
            "Make it smaller."
        )
    return tuple(_template(each, number) for number, each in enumerate(templates, 1))


class _BoundedBuilder(TreeBuilder):
    depth = count = 0

    def start(self, tag: str, attrs: dict[str, str], /) -> Element:
        self.depth, self.count = self.depth + 1, self.count + 1
        if self.depth > _DEEPEST or self.count > _MOST_ELEMENTS:
            raise InputError(
                f"has over {_MOST_ELEMENTS} elements, or nests them over {_DEEPEST} deep. "
                "Check that it is the right file."
            )
        return super().start(tag, attrs)

    def end(self, tag: str, /) -> Element:
        self.depth -= 1
        return super().end(tag)


def _refuse_subset(name: str, system: Any, public: Any, has_subset: bool) -> None:
    if has_subset:  # Besides entities, default attributes can make a small file huge.
        raise InputError("its DOCTYPE defines entities or rules of its own. Remove the part in [brackets].")


def _tree(text: str) -> Element:
    if not text.strip():
        raise InputError("is empty. Check that it is the right file, and that it was saved.")
    parser = DefusedXMLParser(target=_BoundedBuilder())
    parser.parser.StartDoctypeDeclHandler = _refuse_subset
    try:
        # The text is decoded already, and without the declaration blank lines may come first.
        parser.feed(re.sub(r"\A(\s*)<\?xml\s[^>\n]*>", r"\1", text))
        root: Element = parser.close()
    except ParseError as error:
        lines = text.split("\n")
        line = lines[min(error.position[0], len(lines)) - 1].strip()[:120]
        if line.startswith("```"):
            mend = "Remove the lines of backticks round the text."
        elif re.search("[\u2018\u2019\u201c\u201d\u00a0]", line):
            mend = "Retype its quotes and spaces as plain ones."
        else:
            mend = "Close every tag, and in text write & as &amp; and < as &lt;."
        raise InputError(f"not valid XML: {error!s:.120}, in `{line}`. {mend}") from None
    return root


def _check_children(element: Element, where: str) -> None:
    if (known := _CHILDREN.get(element.tag)) is None:
        return
    for child in element:
        if child.tag not in known:
            tag = child.tag[:40]
            raise InputError(f"{where}: <{tag}> has no place in <{element.tag}>. {suggest(tag, known)}")
        if child.tag != "template":
            _check_children(child, where)
    if len(element.findall("name")) > 1:
        raise InputError(f"{where}: a <{element.tag}> has two names. Keep one.")
    loose = "".join([element.text or "", *(child.tail or "" for child in element)]).strip()
    if loose and element.tag not in ("name", "label"):
        raise InputError(f"{where}: `{loose:.40}` stands loose in <{element.tag}>. Put it in a <label>.")


def _template(element: Element, number: int) -> Template:
    title = (element.findtext("name") or "").strip()
    if not title:
        raise InputError(f"template {number} has no name. Give it a <name>.")
    where = f"automaton '{title:.40}'"
    _check_children(element, where)
    locations = tuple(_location(each, where) for each in element if each.tag in ("location", "branchpoint"))
    ids = dict.fromkeys(each.id for each in locations)
    if len(ids) < len(locations) or "" in ids:
        raise InputError(f"{where}: a location has no id, or that of another. Give each its own.")

    def reference(parent: Element, tag: str, place: str) -> str:
        found = [each.get("ref", "").strip() for each in parent.findall(tag)]
        if len(found) != 1 or found[0] not in ids:
            mend = suggest(found[0][:40], ids) if len(found) == 1 and ids else "Give exactly one."
            raise InputError(f"{place}: <{tag} ref=...> must name the id of one of its locations. {mend}")
        return found[0]

    transitions = []
    for count, each in enumerate(element.findall("transition"), 1):
        place = f"{where}, transition {count}"
        nails = tuple(_point(nail, place) or (0, 0) for nail in each.findall("nail"))
        source, target = reference(each, "source", place), reference(each, "target", place)
        transitions.append(Transition(source, target, _labels(each, place), nails))
    initial = None if element.find("init") is None else reference(element, "init", where)
    return Template(title, locations, initial, tuple(transitions), element.findtext("parameter", ""))


def _location(element: Element, where: str) -> Location:
    name = element.find("name")
    marks = [each.tag for each in (element, *element) if each.tag in ("branchpoint", "urgent", "committed")]
    return Location(
        element.get("id", "").strip(),
        _point(element, where),
        None if name is None else _label(name, where),
        _labels(element, where),
        marks[0] if marks else "",
    )


def _labels(element: Element, where: str) -> tuple[Label, ...]:
    return tuple(_label(each, where) for each in element.findall("label"))


def _label(element: Element, where: str) -> Label:
    return Label(element.get("kind", "").strip(), element.text or "", _point(element, where))


def _point(element: Element, where: str) -> Point | None:
    written = element.get("x"), element.get("y")
    if written == (None, None):
        return None
    try:
        x, y = (float(each or "") for each in written)
        if isfinite(x + y) and max(abs(x), abs(y)) <= _FARTHEST:
            return round(x), round(y)
    except ValueError:
        pass
    raise InputError(
        f"{where}: a <{element.tag}> is at x={written[0]!r:.20}, y={written[1]!r:.20}. "
        f"Give whole numbers up to {_FARTHEST}."
    )
