import socket
import threading
from contextlib import ExitStack, suppress

import pytest

from simsoccer.core.addresses import parse_address
from simsoccer.core.errors import InputError, RunError
from simsoccer.hal.link import framed
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.spectators import ServedMatch, Server, listen

OPTIONS = MatchOptions(half=3, players=2)


def watch_to_the_end(served):
    events = list(served.frame.events)
    served._thread.join(30)
    while not served.finished:
        events += served.step().events
    return events


def test_spectators_come_and_go_and_bad_ones_change_nothing():
    with Match("unsw2006", "chaser", OPTIONS) as match:
        alone = match.run()
    with ExitStack() as stack, Match("unsw2006", "chaser", OPTIONS) as match:
        with Server(listen("0"), match.header, match.frame) as server:
            match.observers.append(server.publish)
            match.inspected = {1}
            early, leaver = stack.enter_context(ServedMatch(server.address)), ServedMatch(server.address)
            deaf, babbler, dead = (
                stack.enter_context(socket.create_connection(parse_address(server.address))) for _ in range(3)
            )
            babbler.setblocking(False)
            dead.close()
            for _ in range(600):
                match.step()
                with suppress(BlockingIOError):
                    babbler.send(b"\xff" * 4096)
            leaver.close()
            late = stack.enter_context(ServedMatch(server.address))
            assert match.run().digest == alone.digest
            assert deaf.recv(4) == b"\xf5sim"
        for served in (early, late):
            assert watch_to_the_end(served) == alone.events
            assert (served.frame.world, served.frame.cycles, served.problem) == (match.frame.world, (), None)


def test_a_server_that_stops_early_is_reported():
    with Match("idle", "idle", OPTIONS) as match, Server(listen("0"), match.header, match.frame) as server:
        served = ServedMatch(server.address)
        with pytest.raises(InputError, match="another port"):
            listen(server.address)
    with served:
        watch_to_the_end(served)
    assert "before full time" in served.problem
    with pytest.raises(RunError, match="no match is served"):
        ServedMatch(server.address)


def test_one_spectator_too_many_is_told_so(monkeypatch):
    monkeypatch.setattr("simsoccer.match.spectators.MAX_SPECTATORS", 1)
    with (
        Match("idle", "idle", OPTIONS) as match,
        Server(listen("0"), match.header, match.frame) as server,
        ServedMatch(server.address),
        pytest.raises(RunError, match="all the spectators that it can take"),
    ):
        ServedMatch(server.address)


@pytest.mark.parametrize(
    ("greeting", "message"),
    [
        (b"HTTP/1.1 400 Bad Request\r\n", "does not answer as this simsoccer would"),
        (framed((1, {"teams": 3})), "does not answer as this simsoccer would"),
        (framed((2, {"teams": 3})), "another version of simsoccer"),
        (framed(None)[:4] + b"\xff" * 4, "over the limit"),
    ],
)
def test_another_kind_of_server_is_refused(greeting, message):
    def answer():
        with listener.accept()[0] as connection:
            connection.sendall(greeting)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer).start()
        with pytest.raises(RunError, match=message):
            ServedMatch(str(listener.getsockname()[1]))


@pytest.mark.parametrize("text", ["", "host", "host:", "1:2:x", "70000", "-1"])
def test_a_bad_address_is_refused(text):
    with pytest.raises(InputError, match="HOST:PORT"):
        parse_address(text)


def test_a_port_alone_means_this_machine_only():
    assert parse_address("7300") == ("127.0.0.1", 7300)
