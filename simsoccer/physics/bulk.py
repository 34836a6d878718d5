"""Read and write all bodies of a pymunk space at once, which costs about as much as one does alone."""

import weakref
from collections.abc import Iterator, Sequence
from struct import Struct

import numpy as np
import pymunk
from pymunk import batch
from pymunk.batch import ArbiterFields, BodyFields

from simsoccer.core.compiled import Floats, Ints

_VELOCITY = BodyFields.VELOCITY | BodyFields.ANGULAR_VELOCITY
_STATE = BodyFields.ANGLE | BodyFields.POSITION | BodyFields.VELOCITY
_WHOLE = _STATE | BodyFields.ANGULAR_VELOCITY
_CONTACT = (
    ArbiterFields.BODY_A_ID | ArbiterFields.BODY_B_ID | ArbiterFields.CONTACT_COUNT
    | ArbiterFields.POINT_A_1 | ArbiterFields.POINT_A_2
)  # fmt: skip
_MEETINGS, _POINTS = Struct("3N"), Struct("4d")
# pymunk never frees a buffer, so those of a match that has ended serve the next.
_SPARE: list[tuple[batch.Buffer, batch.Buffer, batch.Buffer]] = []


class Bodies:
    """Make it once the space has all its bodies. Each read overwrites the array of the last."""

    def __init__(self, space: pymunk.Space) -> None:
        try:
            buffers = _SPARE.pop()
        except IndexError:
            buffers = batch.Buffer(), batch.Buffer(), batch.Buffer()
        weakref.finalize(self, _SPARE.append, buffers)
        self._space, (self._contacts, self._velocity_buffer, self._state_buffer) = space, buffers
        self._contacts.clear()
        batch.get_space_bodies(space, BodyFields.BODY_ID, self._contacts)
        self._ids = np.frombuffer(self._contacts.int_buf(), np.uintp).tolist()
        self._velocities = _shared(self._velocity_buffer, len(self._ids), 3)
        self._states = _shared(self._state_buffer, len(self._ids), 5)
        self.read_states()
        self.read_velocities()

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

    def snapshot(self) -> tuple[Floats, Floats]:
        """Rows of (angle, x, y, vx, vy, spin), and what `read_states` last gave."""
        self._contacts.clear()
        batch.get_space_bodies(self._space, _WHOLE, self._contacts)
        return np.frombuffer(self._contacts.float_buf()).copy(), self._states.copy()

    def rest_as_after_last_step(self, snapshot: tuple[Floats, Floats]) -> None:
        self._states[:, :3], self._states[:, 3:], self._velocities[:] = snapshot[1][:, :3], 0.0, 0.0
        batch.set_space_bodies(self._space, _STATE, self._state_buffer)
        self.write_velocities()

    def restore(self, snapshot: tuple[Floats, Floats]) -> None:
        whole = snapshot[0].reshape(-1, 6)
        self._states[:-1], self._velocities[:-1] = whole[:, :5], whole[:, 3:]
        batch.set_space_bodies(self._space, _STATE, self._state_buffer)
        self.write_velocities()
        self._states[:] = snapshot[1]

    def contacts(self) -> Iterator[tuple[tuple[int, ...], tuple[float, ...]]]:
        """For each two shapes that touch: their bodies' ids and the number of points, and two points."""
        buffer = self._contacts
        buffer.clear()
        batch.get_space_arbiters(self._space, _CONTACT, buffer)
        if not len(meetings := buffer.int_buf()):
            return iter(())
        return zip(_MEETINGS.iter_unpack(meetings), _POINTS.iter_unpack(buffer.float_buf()), strict=True)


def _shared(buffer: batch.Buffer, rows: int, columns: int) -> Floats:
    """It has a row to spare, or pymunk would try to grow it."""
    values = np.zeros((rows + 1) * columns)
    buffer.set_float_buf(values)
    return values.reshape(rows + 1, columns)
