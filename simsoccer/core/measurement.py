"""What a team counts and measures of its own play. Nothing here raises: measuring must not change a match."""

from collections.abc import Iterable
from typing import Any, Literal
from unicodedata import normalize

from msgspec import Struct

MOST_NAMES = 50  # of one side in a match
MOST_IN_A_FRAME = 1000  # of one robot: the values measured, and the names counted
LONGEST_NAME = 60  # characters
_LARGEST = 1e12  # so that sums of counts fit 64 bits, and squares cannot overflow

_JOINERS = dict.fromkeys((0x200C, 0x200D))  # Some scripts and emoji need them.
TOO_MANY_NAMES = f"over {MOST_NAMES} names"
TOO_MANY_AT_ONCE = f"over {MOST_IN_A_FRAME} in one frame"
_BAD_NAME = f"a name that is not 1 to {LONGEST_NAME} printable characters"
_BAD_COUNT = "a count that is no whole number from 0 to 1e12"
_BAD_VALUE = "a value that is NaN, beyond 1e12 or no number"
_REASONS = (TOO_MANY_NAMES, TOO_MANY_AT_ONCE, _BAD_NAME, _BAD_COUNT, _BAD_VALUE)

Kind = Literal["count", "measure", "refused"]


class Measurement(Struct, frozen=True, gc=False, array_like=True):
    """Of those that were refused, `name` is the reason and `value` says how many."""

    kind: Kind
    name: str
    value: float


def measurement(kind: Kind, name: object, value: Any) -> Measurement:
    """From whatever a team gave."""
    text = name_from(name)
    if text is None or (kind == "refused" and text not in _REASONS):
        return Measurement("refused", _BAD_NAME, 1.0)
    try:
        number = None if isinstance(value, str | bytes) else float(value)
    except Exception:
        number = None
    if kind == "measure":
        if number is None or not abs(number) <= _LARGEST:
            return Measurement("refused", _BAD_VALUE, 1.0)
    elif number is None or not (0 <= number <= _LARGEST and number.is_integer()):
        return Measurement("refused", _BAD_COUNT, 1.0)
    return Measurement(kind, text, number)


def name_from(given: object) -> str | None:
    """Names that look alike are alike, however their accents are stored. None if it is no name."""
    text = str.__str__(given).strip() if isinstance(given, str) else ""
    if not text.isascii():
        text = normalize("NFC", text).replace("\N{NO-BREAK SPACE}", " ")
    printable = text.isprintable() or text.translate(_JOINERS).isprintable()
    return text if printable and 0 < len(text) <= LONGEST_NAME else None


def rechecked(given: Iterable[Measurement]) -> tuple[Measurement, ...]:
    """Those that came from another process."""
    return tuple([measurement(each.kind, each.name, each.value) for each in given])


def gather(frame: dict[object, Measurement], new: Measurement) -> None:
    """Add one to a robot's of this frame, which keep their order. Counts of one name become one."""
    key: object = len(frame) if new.kind == "measure" else (new.kind, new.name)
    if key not in frame and len(frame) >= MOST_IN_A_FRAME:
        new, key = Measurement("refused", TOO_MANY_AT_ONCE, 1.0), ("refused", TOO_MANY_AT_ONCE)
    old = frame.get(key)
    frame[key] = new if old is None else Measurement(new.kind, new.name, min(old.value + new.value, _LARGEST))
