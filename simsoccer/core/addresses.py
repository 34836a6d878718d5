"""Network addresses as users write them."""

from simsoccer.core.errors import InputError

Address = tuple[str, int]
LOOPBACK = "127.0.0.1"


def parse_address(text: str) -> Address:
    """`[HOST:]PORT`, where the host is this machine alone unless one is named."""
    host, _, port = text.strip().rpartition(":")
    if not (port.isdecimal() and len(port) <= 5 and int(port) < 65536):
        raise InputError(f"'{text}' is no address. Give PORT or HOST:PORT, such as 127.0.0.1:7300.")
    return host.strip("[]") or LOOPBACK, int(port)
