"""Options that are refused before a robot is reached."""

import socket
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("options", "message"), [("nao --stock-stick", "for an Aibo"), ("aibo --drop-for 3", "Add --drop-at")]
)
def test_an_option_that_would_do_nothing(cli, options, message):
    ran = cli(f"robot emulate {options}")
    assert (ran.status, message in ran.err) == (2, True)


@pytest.mark.parametrize("command", ["robot run {} --play --team idle", "play idle idle --seat home.2={}"])
def test_no_robot_is_woken_for_a_recording_that_cannot_be_made(cli, command):
    Path("notes.txt").write_text("precious")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        ran = cli(command.format(f"aibo://127.0.0.1:{closed.getsockname()[1]}"), "--record", "notes.txt")
    assert (ran.status, "left alone" in ran.err) == (2, True)
