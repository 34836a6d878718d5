"""The data that the filter's kernels share.

numba's cache keeps these layouts, so after changing one delete `__pycache__` in this folder.
"""

from typing import NamedTuple

from simsoccer.core.compiled import Floats, inlined
from simsoccer.core.records import Record


class Particles(NamedTuple):
    """The rows of a table that has a column for each particle. Loops along one row use vector instructions.

    Kernels are handed the table, since one array is much quicker to pass from Python than twelve.
    """

    x: Floats  # m, on the field
    y: Floats
    cos: Floats  # of the heading, so that no loop over the particles calls a trigonometric function
    sin: Floats
    # Its own guesses at the odometry's scale errors, which last, and so are no white noise.
    forward_gain: Floats
    left_gain: Floats
    turn_gain: Floats
    probability: Floats  # how well it fits, from 0 to 1
    weight: Floats  # They sum to 1.
    misfit: Floats  # the negative log-likelihood of evidence that is not yet in the weight
    # A seed is a particle on trial. Only seeds use these two.
    slot: Floats  # the particle that it is to replace
    source: Floats  # the label of the one landmark from which it was drawn, or -1


ROWS = len(Particles._fields)


@inlined
def named(table: Floats) -> Particles:
    """For kernels. In Python, write `Particles(*table)`."""
    return Particles(
        table[0], table[1], table[2], table[3], table[4], table[5],
        table[6], table[7], table[8], table[9], table[10], table[11],
    )  # fmt: skip


class Place(Record):
    """Of a landmark, on the field."""

    x: float
    y: float


class Seen(Record):
    """A sighting. This and the next two are in the robot's frame, in metres, radians and seconds."""

    label: float  # its index on the map
    distance: float
    bearing: float
    range_sd: float
    bearing_sd: float


class SeenLine(Record):
    x0: float
    y0: float
    x1: float
    y1: float


class Mark(Record):
    """A remembered sighting, which is moved along with the robot."""

    label: float
    x: float
    y: float
    range_sd: float = 0.0
    bearing_sd: float = 0.0
    age: float = 0.0
    walked: float = 0.0
    turned: float = 0.0
    range_sum: float = 0.0  # used while several are merged


NEVER = 1e9  # the age of an empty mark
