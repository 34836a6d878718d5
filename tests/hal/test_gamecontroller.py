"""GameController and radio, against bytes that are spelt out here."""

import socket
import struct
from contextlib import closing, suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from simsoccer import Belief, InputError, Pose, Vec2
from simsoccer.core.players import Player
from simsoccer.core.senses import GameState, Message
from simsoccer.hal.datagrams import resolved
from simsoccer.hal.gamecontroller.announcer import control_of
from simsoccer.hal.gamecontroller.listener import Listener, game_state
from simsoccer.hal.gamecontroller.packets import new_return, old_return, read_control, write_control
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.radio import Radio
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.referee.signals import game_states
from simsoccer.simulation.interventions import Penalize
from tests.lab.small import wait_for
from tests.onboard.guests import LEAGUE

# Second half, 300 s left, playing. Team 5 is red, leads 3:1, kicks off, attacks -x, and its player 2 is off.
V18 = bytes.fromhex(
    "52476d65 12 07 02 00 00 00 03 00 00 05 2c01 0000"
    + ("09 00 00 01 01 00 0000 b004" + "0000" * 2 + "0e00" * 18)
    + ("05 01 01 01 03 00 0000 6400" + "0000 0214" + "0e00" * 18)
)
_OLD = "02 03 00 01 00 00 0400 2c010000"
_OURS = "00000000 02001400" + "00000000" * 9
V7 = bytes.fromhex("52476d65 07000000" + _OLD + "09000101" + "00000000" * 11 + "05010003" + _OURS)
V6 = bytes.fromhex("52476d65 06000000" + _OLD + "09000100" + "00000000" * 11 + "05010300" + _OURS)
ME = Player("home", 2)


@pytest.mark.parametrize(("packet", "size", "since_out"), [(V18, 118, None), (V7, 116, 4), (V6, 116, 4)])
def test_each_version_is_read_and_written(packet, size, since_out):
    control = read_control(packet)
    end = 1 if packet is V6 else -1  # There red attacks the blue goal in either half.
    wanted = GameState("playing", 2, 300, 3, 1, True, True, end, False, False, since_out, "red")
    assert (len(packet), game_state(control, 5, ME, LEAGUE)) == (size, wanted)
    assert write_control(control) == packet


def old_packet(version, first_half, *teams):
    """Each team is the hex of its first four bytes."""
    head = f"52476d65 0{version}000000 02 03 0{first_half:d} 01 00 00 ffff 2c010000"
    return bytes.fromhex(head + "".join(team + "00000000" * 11 for team in teams))


def test_two_yellow_goals_leave_the_ends_to_the_sides():
    """The controller of 2013 lists blue first, and swaps the teams and their colours at half-time."""
    halves = old_packet(7, True, "01000100", "02010100"), old_packet(7, False, "02000100", "01010100")
    ends = [
        game_state(read_control(packet), team, Player(side, 2), LEAGUE).end
        for packet in halves
        for team, side in ((1, "home"), (2, "away"))
    ]
    assert ends == [1, -1, -1, 1]


@pytest.mark.parametrize("side", ["home", "away"])
def test_under_version_6_blue_attacks_yellow_whatever_its_side(side):
    halves = old_packet(6, True, "05000000", "09010000"), old_packet(6, False, "09000000", "05010000")
    games = [game_state(read_control(packet), 5, Player(side, 2), LEAGUE) for packet in halves]
    assert [(game.uniform, game.end) for game in games] == [("blue", -1), ("red", 1)]


def test_a_robot_keeps_to_one_gamecontroller_until_that_falls_silent(capfd, monkeypatch):
    initial = V6[:9] + b"\0" + V6[10:]
    with (
        closing(Listener(("127.0.0.1", 0), 5, ME, LEAGUE, Notices())) as listener,
        socket.socket(type=socket.SOCK_DGRAM) as first,
        socket.socket(type=socket.SOCK_DGRAM) as second,
    ):
        for referee in first, second:
            referee.bind(("127.0.0.1", 0))
        first.sendto(V6, listener.address)
        second.sendto(initial, listener.address)
        said = []
        wait_for(lambda: said.append(capfd.readouterr().err) or "Two GameControllers" in "".join(said))
        assert f"keeps to 127.0.0.1:{first.getsockname()[1]}" in "".join(said)
        assert listener.game.state == "playing"
        monkeypatch.setattr("simsoccer.hal.gamecontroller.listener._SILENCE", 0.1)
        wait_for(lambda: second.sendto(initial, listener.address) and listener.game.state == "initial")
        assert f"follows 127.0.0.1:{second.getsockname()[1]}" in capfd.readouterr().err


def test_return_packets():
    belief = Belief(Pose(1.0, -0.5, 0.0), ball=Vec2(1.25, -0.5))
    assert new_return(5, 2, True, belief, 0.5) == b"RGrt\4\2\5\1" + struct.pack(
        "<6f", 1000, -500, 0, 0.5, 250, 0
    )
    assert new_return(5, 2, False, None, None)[20:24] == struct.pack("<f", -1)
    assert old_return(5, 2, 2) == bytes.fromhex("52477274 01000000 0500 0200 02000000")


@pytest.mark.parametrize("version", [20, 19, 18, 7, 6])
def test_our_referee_says_the_same_over_the_wire(version):
    with Match("idle", "idle", MatchOptions(players=2, half=1, sensors="truth")) as match:
        while not match.finished:
            board = match.step().board
            if board.state == "playing" and board.penalties[3] is None:
                match.intervene(Penalize(3))
            heard = read_control(write_control(control_of(board, match.header, version)))
            for index, player in enumerate(match.header.players):
                team = 1 + (player.side == "away")
                wanted = game_states(board, match.header.league.rules, match.header.players)[index]
                if version == 6:
                    wanted = replace(wanted, uniform="red" if wanted.end == 1 else "blue")
                assert game_state(heard, team, player, LEAGUE) == wanted


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.sampled_from([V18, V7, V6]), st.integers(0, 118), st.binary(max_size=4), st.integers(0, 4))
def test_a_damaged_packet_is_read_or_refused(packet, at, noise, lost):
    with suppress(WireError):
        game = game_state(read_control(packet[:at] + noise + packet[at + lost :]), 5, ME, LEAGUE)
        assert game.seconds_left >= 0
        assert game.end in (1, -1)


def test_a_robot_complains_once_obeys_and_answers(capfd):
    with socket.socket(type=socket.SOCK_DGRAM) as referee:
        referee.bind(("127.0.0.1", 0))
        referee.settimeout(30)
        address = "127.0.0.1", referee.getsockname()[1] - 101
        with closing(Listener(address, 5, ME, LEAGUE, Notices())) as listener:
            for packet in V18[:4] + b"\x0f" + V18[5:], V18[:50], V18 + V18, bytes(60_000), b"", V18:
                referee.sendto(packet, address)
            assert referee.recv(100)[:8] == b"RGrt\4\2\5\0"
            assert listener.game.penalized
    said = capfd.readouterr().err
    assert said.count("ignoring") == 1
    assert "version 15 (versions 8 to 17" in said


def test_the_radio_keeps_to_size_and_budget(capfd):
    with closing(Radio(("127.0.0.1", 0), [], 5, 3, LEAGUE, Notices())) as mate:

        def heard(sends, control=None):
            found = []
            with closing(Radio(("127.0.0.1", 0), [mate.address], 5, 2, LEAGUE, Notices())) as radio:
                for time, message in sends:
                    radio.send(message, time, control)
                    found += mate.receive()
                radio.send(b"end", 1e6)
                wait_for(lambda: found.extend(mate.receive()) or found[-1:] == [Message(2, b"end")])
            return [len(each.data) for each in found[:-1]]

        assert heard([(0, bytes(256)), (0.001, b"soon"), (1, bytes(257)), (2, b"x")]) == [256, 1]
        # 80 messages may be used, by two players in 300 s: one in 7.5 s.
        assert heard([(0, bytes(127)), (1, bytes(126)), (8, b"x"), (9, b"xx")], read_control(V18)) == [126, 2]
        assert heard([(0, b"x")], read_control(V18.replace(b"\x64\0", b"\x05\0"))) == []
    assert "over 256 bytes" in capfd.readouterr().err


def test_a_broadcast_has_to_be_asked_for():
    with pytest.raises(InputError, match="--broadcast"):
        resolved(("255.255.255.255", 3838), "--radio-to", broadcast=False)
