"""Seats of which some are driven from outside the match, as a learning environment's are."""

from collections.abc import Callable, Mapping, Sequence

from simsoccer.core.command import Command
from simsoccer.core.senses import Sensors
from simsoccer.match.seats import Assignment, Fault, Seats


class PartlyDriven:
    """A robot in `orders` obeys what stands there at each step. `open_rest` seats the others."""

    def __init__(
        self,
        assignments: Sequence[Assignment],
        orders: Mapping[int, Command],
        open_rest: Callable[[Sequence[Assignment]], Seats],
    ) -> None:
        self._orders = orders
        self._seated = [index for index in range(len(assignments)) if index not in orders]
        self._rest = open_rest([assignments[index] for index in self._seated]) if self._seated else None

    def step(self, sensors: Sequence[Sensors], listening: Sequence[int]) -> list[Command]:
        orders, seated = self._orders, self._seated
        if self._rest is not None:
            answers = self._rest.step([sensors[i] for i in seated], [listening[i] for i in seated])
            orders = {**orders, **dict(zip(seated, answers, strict=True))}
        return [orders[index] for index in range(len(sensors))]

    def reprogram(self, seat: int, assignment: Assignment) -> Fault | None:
        if self._rest is None or seat not in self._seated:
            raise ValueError(
                f"{assignment.player.name} is driven from outside, and has no program to change."
            )
        return self._rest.reprogram(self._seated.index(seat), assignment)

    def take_faults(self) -> list[tuple[int, Fault]]:
        if self._rest is None:
            return []
        return [(self._seated[seat], fault) for seat, fault in self._rest.take_faults()]

    def close(self) -> None:
        if self._rest is not None:
            self._rest.close()
