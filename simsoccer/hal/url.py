"""A robot's URL: its kind, where it listens, and options for its driver."""

from typing import NamedTuple, TypeVar
from urllib.parse import parse_qsl, urlsplit

from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError

_Options = TypeVar("_Options", bound=Spec)
PORTS = {"aibo": 10020, "nao": 9559}
LEAGUES = {"aibo": "aibo2006", "nao": "nao2009"}


class RobotUrl(NamedTuple):
    kind: str
    host: str
    port: int
    query: tuple[tuple[str, str], ...] = ()

    def __str__(self) -> str:
        return f"{self.kind}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"

    def options(self, kind: type[_Options]) -> _Options:
        given = {key: _number_or_text(value) for key, value in self.query}
        if len(given) < len(self.query):
            raise InputError(f"{self}: an option is given twice. Keep one.")
        return checked(given, kind, source=str(self))


def parse_url(text: str) -> RobotUrl:
    try:
        parts = urlsplit(text.strip())
        if parts.scheme in PORTS and parts.hostname and parts.path in ("", "/") and parts.port != 0:
            parts.hostname.encode("idna")
            query = tuple(parse_qsl(parts.query, keep_blank_values=True))
            return RobotUrl(parts.scheme, parts.hostname, parts.port or PORTS[parts.scheme], query)
    except ValueError:
        pass
    raise InputError(f"'{text}' is no robot's URL. Give aibo://HOST[:PORT] or nao://HOST[:PORT].")


def _number_or_text(value: str) -> object:
    for kind in int, float:
        try:
            return kind(value)
        except ValueError:
            continue
    return value
