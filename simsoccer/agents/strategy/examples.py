"""The file of examples from which regression positioning learns."""

import tomllib
from math import degrees
from pathlib import Path
from typing import Annotated

from msgspec import Meta

from simsoccer.core.checking import Degrees, Metres, Point, Spec, checked
from simsoccer.core.errors import InputError
from simsoccer.core.files import load_toml, read_text
from simsoccer.core.geometry import Vec2
from simsoccer.core.output import EDITED, write_text

SHIPPED = Path(__file__).with_name("examples.toml")


class Example(Spec, frozen=True):
    """A situation, and where the two who do not attack should stand. The team attacks +x."""

    ball: Point
    defender: Point
    supporter: Point
    attacker_deg: Degrees = 0.0  # the direction from the attacker to the ball
    attacking: bool = True  # Our attacker is nearer to the ball than any opponent.


class Examples(Spec, frozen=True):
    field: tuple[Metres, Metres]  # the length and width for which they were given
    examples: Annotated[tuple[Example, ...], Meta(min_length=1, max_length=10_000)]

    def __post_init__(self) -> None:
        for number, example in enumerate(self.examples, 1):
            for key in ("ball", "defender", "supporter"):
                if any(
                    abs(at) > 0.7 * size for at, size in zip(getattr(example, key), self.field, strict=True)
                ):
                    raise ValueError(
                        f"'examples[{number}].{key}' is off the field. Give metres from its centre."
                    )


def load_examples(name: str | Path = "") -> Examples:
    """The shipped ones if `name` is empty."""
    return load_toml(Path(name) if name else SHIPPED, Examples)


def add_example(
    path: Path,
    field: tuple[float, float],
    ball: Vec2,
    defender: Vec2,
    supporter: Vec2,
    attacker: float,
    attacking: bool,
) -> int:
    """Append to a file, which starts as a copy of the shipped one. Gives how many it then holds."""
    source = path if path.exists() else SHIPPED
    known = load_examples(source)
    text = read_text(source)

    def point(place: Vec2) -> str:
        return f"[{place.x * known.field[0] / field[0]:z.2f}, {place.y * known.field[1] / field[1]:z.2f}]"

    text = (
        f"{text.rstrip()}\n\n[[examples]]\nball = {point(ball)}\n"
        f"attacker_deg = {degrees(attacker):z.0f}\nattacking = {str(attacking).lower()}\n"
        f"defender = {point(defender)}\nsupporter = {point(supporter)}\n"
    )
    try:  # The file must still load afterwards.
        checked(tomllib.loads(text), Examples, source=f"{path}: nothing was added")
    except tomllib.TOMLDecodeError:
        raise InputError(
            f"{path}: can only be added to if each example is a table headed [[examples]]."
        ) from None
    write_text(path, text, EDITED)
    return len(known.examples) + 1
