"""Text for a page that may be sent to others: it names files, but never the folders that they are in."""

import re
from functools import lru_cache

_LONGEST = 400  # characters
_FILE = re.compile(r"(?:.*[/\\])?([^/\\]+\.(?:py|toml|xml)(?:@.*)?)", re.DOTALL)  # perhaps at a git revision
# The folders of a path from a root, a drive or a home. A name may hold single spaces, but not at its ends.
_NAME = r"""[^\s/\\'"<>,;]+"""
_FOLDERS = re.compile(
    rf"(?<![\w<./\\)\]])(?:[A-Za-z]:|~)?[/\\]+(?:{_NAME}(?: {_NAME}){{0,2}}[/\\]+)+(?=[^\s/\\]|$)"
)


def team_name(name: str) -> str:
    """Such as "mine.py" for "/home/ada/mine.py". A scenario joins the names of a mixed side by a plus."""
    return " + ".join(map(_program_name, name.split(" + ")))


def _program_name(name: str) -> str:
    if found := _FILE.fullmatch(name):
        return public(found[1])
    return public(name if "<" in name else re.split(r"[/\\]", name.rstrip("/\\"))[-1])


@lru_cache(maxsize=4096)
def public(text: str) -> str:
    """A team's own text, shortened, without folders or the lone surrogates that JSON cannot hold."""
    if "/" in text or "\\" in text:
        text = _FOLDERS.sub("", text[: 10 * _LONGEST])
    return text[:_LONGEST].encode(errors="replace").decode()
