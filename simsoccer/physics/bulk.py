"""Read and write all bodies of a pymunk space at once, which costs about as much as one does alone."""

from collections.abc import Iterator, Sequence
from struct import Struct

import numpy as np
import pymunk
from pymunk import batch
from pymunk.batch import ArbiterFields, BodyFields

from simsoccer.core.compiled import Floats, Ints

_VELOCITY = BodyFields.VELOCITY | BodyFields.ANGULAR_VELOCITY
_STATE = BodyFields.ANGLE | BodyFields.POSITION | BodyFields.VELOCITY
_CONTACT = (
    ArbiterFields.BODY_A_ID | ArbiterFields.BODY_B_ID | ArbiterFields.CONTACT_COUNT
    | ArbiterFields.POINT_A_1 | ArbiterFields.POINT_A_2
)  # fmt: skip
_MEETINGS, _POINTS = Struct("3N"), Struct("4d")


class Bodies:
    """Make it once the space has all its bodies. Each read overwrites the array of the last."""

    def __init__(self, space: pymunk.Space) -> None:
        self._space, self._contacts = space, batch.Buffer()
        listed = batch.Buffer()
        batch.get_space_bodies(space, BodyFields.BODY_ID, listed)
        self._ids = np.frombuffer(listed.int_buf(), np.uintp).tolist()
        self._velocity_buffer, self._velocities = _shared(len(self._ids), 3)
        self._state_buffer, self._states = _shared(len(self._ids), 5)

    def rows(self, bodies: Sequence[pymunk.Body]) -> Ints:
        return np.array([self._ids.index(body.id) for body in bodies], np.int64)

    def read_velocities(self) -> Floats:
        """Rows of (vx, vy, spin), to be changed in place."""
        self._velocity_buffer.clear()
        batch.get_space_bodies(self._space, _VELOCITY, self._velocity_buffer)
        return self._velocities

    def write_velocities(self) -> None:
        batch.set_space_bodies(self._space, _VELOCITY, self._velocity_buffer)

    def read_states(self) -> Floats:
        """Rows of (angle, x, y, vx, vy)."""
        self._state_buffer.clear()
        batch.get_space_bodies(self._space, _STATE, self._state_buffer)
        return self._states

    def contacts(self) -> Iterator[tuple[tuple[int, ...], tuple[float, ...]]]:
        """For each two shapes that touch: their bodies' ids and the number of points, and two points."""
        buffer = self._contacts
        buffer.clear()
        batch.get_space_arbiters(self._space, _CONTACT, buffer)
        if not len(meetings := buffer.int_buf()):
            return iter(())
        return zip(_MEETINGS.iter_unpack(meetings), _POINTS.iter_unpack(buffer.float_buf()), strict=True)


def _shared(rows: int, columns: int) -> tuple[batch.Buffer, Floats]:
    """It has a row to spare, or pymunk would try to grow it."""
    buffer, values = batch.Buffer(), np.zeros((rows + 1) * columns)
    buffer.set_float_buf(values)
    return buffer, values.reshape(rows + 1, columns)
