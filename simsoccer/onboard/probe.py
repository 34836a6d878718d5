"""Load a team in a process of its own, so that importing it can change nothing in this one."""

from contextlib import suppress
from pathlib import Path

from msgspec.msgpack import Decoder

from simsoccer.core.errors import InputError, RunError, plain_text
from simsoccer.hal.link import LinkError
from simsoccer.onboard.children import Child, describe_exit, link_to_parent
from simsoccer.onboard.program import Team
from simsoccer.onboard.revisions import share_store, store

_LONGEST_ERROR = 20_000


def load_elsewhere(name: str, beside: Path, timeout: float, *, revisions: bool = False) -> Team:
    """As `load_team`. If it names `revisions`, their checkouts are this process's."""
    try:
        child = Child(__name__)
    except OSError as error:
        raise RunError(f"cannot start a process for the team '{name}' ({error}).") from None
    try:
        child.link.await_greeting()
        child.link.send((name, str(beside), float(timeout), str(store()) if revisions else ""))
        answer: Team | str = child.link.receive(Decoder(Team | str))
    except (EOFError, LinkError):
        if child.was_killed(1.0):
            raise RunError(f"{name}: was killed as it loaded. The machine may be out of memory.") from None
        answer = f"{name}: {describe_exit(child.end())} as it was imported. Correct that code."
    finally:
        child.end()
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def main(incoming: int, outgoing: int) -> None:
    from simsoccer.onboard.teams import load_team

    link = link_to_parent(incoming, outgoing)
    with suppress(EOFError):
        link.greet()
        name, beside, timeout, shared = link.receive(Decoder(tuple[str, str, float, str]))
        if shared:
            share_store(Path(shared))
        try:
            link.send(load_team(name, beside=Path(beside), timeout=timeout, here=True))
        except InputError as error:
            link.send(plain_text(str(error), _LONGEST_ERROR))
