"""The errors that are shown to a user as one message, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from unicodedata import normalize

_MOST_CHOICES_LISTED = 12
_LONGEST_SHOWN = 120  # characters


class InputError(ValueError):
    """A file, name or option that the user gave is wrong. The message says where, and how to mend it."""


class RunError(RuntimeError):
    """The input was fine but the work could not be done, as when the disk is full."""


def shortened(text: str) -> str:
    """A user's text, fit to be quoted in a message of one line."""
    start = text[:_LONGEST_SHOWN]
    return (start if start.isprintable() else repr(start)[1:-1]) + "..." * (len(text) > _LONGEST_SHOWN)


def plain_text(text: str, longest: int) -> str:
    """`text` as valid Unicode, with its middle cut out if it is too long."""
    if len(text) > longest:
        text = f"{text[: longest // 2]} ... {text[-(longest // 2) :]}"
    return text.encode(errors="replace").decode()


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that names the nearest valid choice, and lists the choices if they are few."""
    valid = list(choices)
    if not valid:
        return "There is nothing to choose from here; remove it."
    few = len(valid) <= _MOST_CHOICES_LISTED
    spelt = {choice.casefold(): choice for choice in valid}
    nearest = get_close_matches(shortened(name).casefold(), spelt, n=1, cutoff=0.4 if few else 0.0)
    sentences = [f"Did you mean '{spelt[nearest[0]]}'?"] if nearest else []
    if few:
        sentences.append(f"Choose from: {', '.join(valid)}.")
    return " ".join(sentences)


def choose(name: str, choices: Iterable[str], what: str) -> str:
    """The choice that `name` spells, whatever its letters' case and width and its outer spaces."""
    valid = list(choices)
    if name in valid:
        return name
    plain = normalize("NFKC", name.strip()[:_LONGEST_SHOWN]).casefold()
    for choice in valid:
        if choice.casefold() == plain:
            return choice
    raise InputError(f"unknown {what} '{shortened(name)}'. {suggest(name, valid)}")
