"""UDP that never waits, and broadcasts only if it is allowed to."""

import socket
from collections.abc import Iterator

from simsoccer.core.addresses import LOOPBACK, Address
from simsoccer.core.errors import InputError, RunError
from simsoccer.hal.notices import Notices

_MOST_AT_ONCE = 256  # so that a flood cannot hold the reader for ever


def resolved(address: Address, option: str, *, broadcast: bool) -> Address:
    """Looked up now, since that can take long."""
    try:
        host = socket.gethostbyname(address[0])
    except (OSError, UnicodeError):
        raise InputError(f"{option}: the host '{address[0]}' is unknown. Check its name.") from None
    if host == "255.255.255.255" and not broadcast:
        raise InputError(
            f"{option}: {host} reaches every machine on the network. Add --broadcast to allow that."
        )
    return host, address[1]


class Datagrams:
    def __init__(self, address: Address, option: str, notices: Notices, *, broadcast: bool = False) -> None:
        """It receives at `address`. `option` is the flag that set that."""
        self._socket, self._option, self._notices = socket.socket(type=socket.SOCK_DGRAM), option, notices
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, broadcast)
        if address[0] != LOOPBACK:  # Several robots' programs on one machine can then hear one broadcast.
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            self._socket.bind(address)
        except (OSError, TypeError) as error:
            self._socket.close()
            why = getattr(error, "strerror", error)
            raise RunError(
                f"{option}: cannot listen on {address[0]}:{address[1]} ({why}). Give another."
            ) from None
        self.address: Address = self._socket.getsockname()

    def fileno(self) -> int:
        return self._socket.fileno()

    def receive(self) -> Iterator[tuple[bytes, Address]]:
        for _ in range(_MOST_AT_ONCE):
            try:
                yield self._socket.recvfrom(1 << 16)
            except ConnectionError:  # Windows tells so of an earlier packet that nobody took.
                continue
            except OSError:
                return

    def send(self, data: bytes, to: Address) -> None:
        try:
            self._socket.sendto(data, to)
        except OSError as error:
            mend = " If that is a broadcast address, add --broadcast." * isinstance(error, PermissionError)
            self._notices.say(
                self._option, f"{self._option}: cannot send to {to[0]} ({error.strerror}).{mend}"
            )

    def close(self) -> None:
        self._socket.close()


def sending_from(targets: list[Address]) -> Address:
    """An address from which these can be reached, and no wider than that needs."""
    return LOOPBACK if all(host.startswith("127.") for host, _ in targets) else "0.0.0.0", 0
