"""A seat that is driven from outside the match, as a learning environment's is."""

from collections.abc import Mapping

from simsoccer.core.command import Command
from simsoccer.core.senses import Sensors
from simsoccer.match.seat import Seat


class OrderedSeat(Seat):
    """It obeys what stands in `orders` at each step."""

    def __init__(self, orders: Mapping[int, Command], index: int) -> None:
        self._orders, self._index = orders, index

    def send(self, sensors: Sensors, listening: int) -> None:
        pass

    def receive(self) -> Command:
        return self._orders[self._index]
