"""Whole agents on emulated robots: their logs, their referee and their team-mates."""

import json
import socket
import threading
from pathlib import Path
from subprocess import PIPE

import pytest
from PIL import Image

from simsoccer import InputError
from simsoccer.core.command import STAND
from simsoccer.hal.hardware import connect
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.recording.reader import Recording
from simsoccer.simulation.interventions import Penalize
from tests.emulators.bench import alone, emulated
from tests.lab.small import running


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_a_run_under_a_gamecontroller_leaves_a_log_that_the_tools_open(cli, tmp_path):
    port = str(free_port())
    with emulated("aibo", alone(tmp_path, "aibo", noise=1), gamecontroller=[port], loss=0.2) as aibo:
        ran = cli("robot run --seconds 3 --record run.mcap --json --gamecontroller", port, aibo.url)
    summary = json.loads(ran.out)
    assert (ran.status, summary["robot"], summary["faults"]) == (0, "ers7", [])
    assert aibo.body.state.x > -0.25
    with Recording("run.mcap") as log:
        assert len(list(log.cycles(0))) == summary["frames"] < len(log) - 1
        assert log.frame(len(log) - 1).time == pytest.approx(3, abs=0.5)
    assert cli("rerun run.mcap --robot home.2").status == 0
    assert cli("replay run.mcap --at 2 --robot home.2 --snapshot look.png").status == 0
    assert cli("vision frames run.mcap").status == 0
    assert [Image.open(each).size for each in Path("run-frames/ycbcr").iterdir()] == [(208, 160)] * 2


def test_a_stock_stick_plays_without_the_motions_that_it_lacks(tmp_path, capfd):
    with emulated("aibo", alone(tmp_path, "aibo"), stock_stick=True) as aibo, connect(aibo.url) as robot:
        assert list(robot.model.motion_durations()) == ["get_up"]
    assert capfd.readouterr().err.count("robot motions") == 1


def test_a_seat_hears_its_team_mates_takes_a_role_and_obeys_a_penalty(tmp_path):
    league = Path(__file__).parents[2] / "leagues" / "aibo2006.toml"
    (tmp_path / "brisk.toml").write_text(
        league.read_text().replace("ready_seconds = 45", "ready_seconds = 1")
    )
    options = MatchOptions(league=str(tmp_path / "brisk.toml"), players=3, agents="processes")
    with (
        emulated("aibo", alone(tmp_path, "aibo", noise=1)) as aibo,
        Match("unsw2006", "idle", options, seat={"home.2": str(aibo.url)}) as match,
    ):
        match.inspected = {1, 2}

        def play_until(condition):
            while not condition(match.step()):
                assert match.frame.time < 40

        def hears(frame, index, number):
            return any(each.startswith(number) for each in frame.cycles[index].command.insight.heard)

        play_until(lambda frame: hears(frame, 1, "3") and hears(frame, 2, "2"))
        play_until(lambda frame: len({frame.beliefs[1].role, frame.beliefs[2].role} - {""}) == 2)
        play_until(lambda _: aibo.body.walk != STAND)
        assert match.frame.world.robots[1].position.distance_to(match.frame.beliefs[1].pose) < 0.3
        with pytest.raises(InputError, match="home2 cannot be saved: it is a real robot"):
            match.snapshot()
        match.intervene(Penalize(1))
        play_until(lambda frame: frame.cycles[1].sensors.game.penalized and aibo.body.walk == STAND)
        assert abs(match.frame.world.robots[1].y) > 1.9
    assert not any(thread.name == "simsoccer driver" for thread in threading.enumerate())


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("robot run http://127.0.0.1", "is no robot's URL"),
        ("robot run aibo://127.0.0.1:99999", "is no robot's URL"),
        ("robot run aibo://127.0.0.1:1 --play", "no room for the other ports"),
        ("robot run aibo://127.0.0.1?transprt=tcp --play", "transport"),
        ("robot run aibo://127.0.0.1 --play --number 0", "number"),
        ("robot run aibo://127.0.0.1 --play --robot nao", "joints of an ERS-7"),
        ("robot run aibo://127.0.0.1 --play --table none.toml", "none.toml"),
        ("robot emulate aibo --scenario nao-empty-goal", "joints of an ERS-7"),
        ("robot emulate aibo --loss 5", "loss"),
        ("robot emulate cat", "aibo"),
        ("robot emulate aibo --bandwidth 0", "bandwidth"),
        ("robot emulate aibo --tekkotsu 3", "tekkotsu"),
        ("robot emulate aibo --dead-time 0.8", "for a Nao"),
        ("robot run nao://127.0.0.1?camera=auto&gain=40 --play", "camera=auto chooses"),
        ("play --view none --seat home.2", "home.2=aibo://"),
        ("play --view none --seat home.9=aibo://127.0.0.1", "home9"),
        ("play --view none --gamecontroller 3838 --gamecontroller-version 5", "20, 19, 18, 7 or 6"),
        (
            "play idle idle --league nao2025 --view none --gamecontroller 3838 --gamecontroller-version 7",
            "set plays",
        ),
    ],
)
def test_bad_input_is_refused_before_any_connection(cli, line, complaint):
    ran = cli(line)
    assert ran.status == 2
    assert complaint in ran.err


def test_the_emulator_tells_of_a_penalty(tmp_path):
    scenario = Path(alone(tmp_path, "aibo"))
    scenario.write_text(scenario.read_text().replace("[-0.3, 0.0]", "[-2.4, 0.0]"))  # in its own area
    with running("simsoccer", "robot", "emulate", "aibo", "--scenario", scenario, stderr=PIPE) as emulator:
        port = int(emulator.stderr.readline().split(b":")[-1])
        with socket.create_connection(("127.0.0.1", port)):
            assert b"Red 2 is off: illegal defender" in emulator.stderr.readline()
