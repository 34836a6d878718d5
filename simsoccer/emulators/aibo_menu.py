"""Tekkotsu's controller: a tree of menus that is worked by lines of text."""

import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

_LONGEST_LINE = 4096


@dataclass
class Item:
    name: str
    children: Sequence["Item"] = ()
    action: Callable[[], None] | None = None
    running: bool = False

    @property
    def shown(self) -> str:
        return "#" * self.running + self.name


@dataclass
class Lines:
    """Cuts a stream into lines. Of one that is too long, only the end is kept."""

    _rest: bytes = field(default=b"")

    def feed(self, data: bytes) -> list[str]:
        *lines, rest = (self._rest + data).split(b"\n")
        self._rest = rest[-_LONGEST_LINE:]
        return [line[-_LONGEST_LINE:].decode("latin-1") for line in lines]


class Controller:
    def __init__(self, root: Item, say: Callable[[str], None], configure: Callable[[str, str], None]) -> None:
        self._open, self._say, self._configure = [root], say, configure
        self._hellos = 0

    def take(self, line: str) -> None:
        try:
            words = shlex.split(line.removesuffix("\r"))
        except ValueError:  # A quotation that is never closed.
            return
        command: list[str] = []
        for word in [*words, ";"]:
            if word != ";":
                command.append(word)
            elif command:
                self._obey(command[0], command[1:])
                command = []

    def _obey(self, verb: str, words: list[str]) -> None:
        root, rest = self._open[0], " ".join(words)
        if verb == "!hello":
            self._hellos += 1
            self._say(f"hello\n{self._hellos}\n")
        elif verb == "!set":
            key, _, value = rest.partition("=")
            self._configure(key.strip(), value.strip())
        elif verb == "!dump_stack":
            self._say("".join(f"{each}\n" for each in ("stack_dump", len(self._open), *self._titles())))
        elif verb != "!msg":
            self._navigate(root, verb, words)
            self._refresh()

    def _navigate(self, root: Item, verb: str, words: list[str]) -> None:
        if verb == "!reset":
            self._pop(len(self._open))
        elif verb == "!cancel":
            self._pop(1)
        elif verb == "!select":
            self._choose(next((each for each in _within(root) if each.shown == " ".join(words)), None))
        elif verb == "!root":
            item: Item | None = root
            for word in words:
                item = item and _picked(item, word)
            self._choose(item)
        elif not verb.startswith("!"):
            self._choose(_picked(self._open[-1], " ".join((verb, *words))))

    def _choose(self, item: Item | None) -> None:
        if item is not None and item.action is not None:
            item.action()
        elif item is not None and item is not self._open[-1]:
            self._open = [*self._open[:15], item]
            self._say("push\n")

    def _pop(self, count: int) -> None:
        for _ in range(min(count, len(self._open) - 1)):
            self._open.pop()
            self._say("pop\n")

    def _titles(self) -> list[str]:
        return [each.name for each in self._open]

    def _refresh(self) -> None:
        menu = self._open[-1]
        lines: list[object] = ["refresh", menu.name, len(menu.children)]
        for place, item in enumerate(menu.children):
            lines += len(item.children), int(place == 0), item.shown, 0, ""
        self._say("".join(f"{line}\n" for line in lines))


def _within(menu: Item) -> Iterator[Item]:
    for item in menu.children:
        yield item
        yield from _within(item)


def _picked(menu: Item, typed: str) -> Item | None:
    """By a unique start of its name, in the exact case or else in any; or by its index."""
    for fold in str, str.lower:
        found = [item for item in menu.children if fold(item.name).startswith(fold(typed))]
        if len(found) == 1:
            return found[0]
    is_index = typed.isascii() and typed.isdecimal() and len(typed) < 4 and int(typed) < len(menu.children)
    return menu.children[int(typed)] if is_index else None
