"""Whatever goes wrong, the emulated robot comes to a stop. experiments/stopping.py times each case."""

import signal
import socket
import subprocess
import sys
import threading
import weakref
from contextlib import contextmanager
from math import inf, nan

import pytest
from msgspec.structs import replace

from simsoccer.core.command import STAND, Command, Head, Walk
from simsoccer.core.errors import RunError
from simsoccer.core.senses import GameState
from simsoccer.hal.hardware import connect, within_limits
from simsoccer.hal.nao.protocol import load_qi
from tests.emulators.bench import KINDS, NEEDS_QI, alone, emulated
from tests.lab.small import running, wait_for
from tests.onboard.guests import ERS7, write_team

PROMPT = {"aibo": {}, "nao": {"dead_time": 0}}
TURNING = Command(Walk(0.0, 0.0, 0.3))


def in_the_background():
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def steered(robot):
    """An agent that sends whatever `order` holds, frames or no frames; or nothing for None."""
    order, done = [TURNING], threading.Event()

    def steer():
        while not done.is_set():
            robot.poll(0.03)
            if (command := order[0]) is not None:
                robot.act(command)

    thread = threading.Thread(target=steer)
    thread.start()
    try:
        yield order
    finally:
        done.set()
        thread.join()


@pytest.mark.parametrize("kind", KINDS)
def test_it_stops_by_itself(kind, tmp_path, monkeypatch):
    with emulated(kind, alone(tmp_path, kind), **PROMPT[kind]) as emulation, connect(emulation.url) as robot:
        body, stops = emulation.body, []
        halt = robot.driver.halt
        monkeypatch.setattr(robot.driver, "halt", lambda: (stops.append(robot.driver.losses), halt()))

        def stops_on(begin, end):
            wait_for(lambda: body.walk != STAND)
            stops.clear()
            begin()
            wait_for(lambda: body.walk == STAND and stops)
            assert stops[0] == 0  # and so not for a lost link
            end()

        with steered(robot) as order:
            for bad in None, Command(Walk(nan, 0, 0)), Command(head=Head(inf, 0)), Command(motion="dance"):
                stops_on(lambda bad=bad: order.__setitem__(0, bad), lambda: order.__setitem__(0, TURNING))
            benched = GameState(penalized=True)
            stops_on(
                lambda: setattr(robot.surroundings, "game", lambda: benched),
                lambda: delattr(robot.surroundings, "game"),
            )
            network = emulation.network
            stops_on(lambda: setattr(network, "loss", 1.0), lambda: setattr(network, "loss", 0.0))
            wait_for(lambda: body.walk != STAND)
        robot.close()
        wait_for(lambda: body.frozen and body.walk == STAND)


@pytest.mark.parametrize("kind", KINDS)
def test_after_a_lost_link_it_connects_again_at_a_standstill(kind, tmp_path, capfd):
    with (
        emulated(kind, alone(tmp_path, kind), **PROMPT[kind]) as emulation,
        connect(emulation.url) as robot,
        steered(robot) as order,
    ):
        wait_for(lambda: emulation.body.walk != STAND)
        emulation.settings = replace(
            emulation.settings, drop_at=(emulation.body.run.frame.time,), drop_for=0.3
        )
        wait_for(lambda: robot.driver.losses)
        order[0], frames = None, robot.sensed
        wait_for(lambda: robot.sensed > frames + 10)
        assert emulation.body.walk == STAND
        order[0] = TURNING
        wait_for(lambda: emulation.body.walk != STAND)
    assert capfd.readouterr().err.count("the link is lost") == 1


@NEEDS_QI
def test_a_nao_is_rid_of_the_cameras_that_killed_runs_held(tmp_path):
    with emulated("nao", alone(tmp_path, "nao")) as emulation:
        session = load_qi().Session()
        session.connect(f"tcp://127.0.0.1:{emulation.url.port}")
        video = session.service("ALVideoDevice")
        others = [video.subscribeCamera(name, 0, 0, 11, 1) for name in ("eye", "simsoccer_fan")]
        assert all(video.subscribeCamera("simsoccer", 0, 0, 11, 1) for _ in range(6))
        with connect(emulation.url) as robot:
            assert robot.sense().image is not None
        assert video.getSubscribers() == others
        session.close()


@NEEDS_QI
def test_an_emulated_nao_leaves_qi_nothing_to_free_as_python_ends(tmp_path):
    with emulated("nao", alone(tmp_path, "nao")) as emulation:
        session = weakref.ref(emulation.firmware._session)
    assert session() is None


@NEEDS_QI
def test_a_nao_with_no_camera_to_spare_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("simsoccer.emulators.nao_senses._USES_OF_A_NAME", 1)
    with emulated("nao", alone(tmp_path, "nao")) as emulation, pytest.raises(RunError) as refusal:
        connect(emulation.url)
    assert str(refusal.value).startswith(f"{emulation.url}: its camera takes no more subscribers.")


@pytest.mark.parametrize(
    ("failure", "status"),
    [
        ("raise ValueError('oops')", 1),
        ("sum(range(10**12))", 1),  # It never lets another thread of its process run.
        ("os._exit(3)", 1),
        (signal.SIGTERM, 130),
        (signal.SIGINT, 130),
    ],
)
def test_the_command_leaves_the_robot_stopped(failure, status, tmp_path):
    step = f"if os.path.exists({str(tmp_path / 'fail')!r}): {failure}" if isinstance(failure, str) else ""
    arguments = "--team", write_team(tmp_path, step), "--play", "--timeout", 1
    with (
        emulated("aibo", alone(tmp_path, "aibo")) as emulation,
        running(
            "simsoccer", "robot", "run", emulation.url, *arguments, preexec_fn=in_the_background
        ) as process,
    ):
        wait_for(lambda: emulation.body.walk != STAND)
        (tmp_path / "fail").touch() if step else process.send_signal(failure)
        assert process.wait(60) == status
        wait_for(lambda: emulation.body.frozen)
        assert emulation.body.walk == STAND


def test_a_walk_is_scaled_down_to_the_robots_limits():
    assert within_limits(Walk(0.1, 0.0, 0.5), ERS7.walk) == Walk(0.1, 0.0, 0.5)
    assert within_limits(Walk(-9.0, 0.0, 0.0), ERS7.walk).forward == pytest.approx(-0.29)
    both = within_limits(Walk(41.0, 20.0, 0.0), ERS7.walk)
    assert (both.forward, both.left) == pytest.approx((0.41 * 0.5**0.5, 0.2 * 0.5**0.5))
    assert within_limits(Walk(1e308, 1e308, 0.0), ERS7.walk) == STAND


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_listening_is_one_clear_error_with_no_simulator_loaded(kind):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"{kind}://127.0.0.1:{closed.getsockname()[1]}"
        command = [sys.executable, "-X", "importtime", "-m", "simsoccer", "robot", "run", url, "--play"]
        ran = subprocess.run(command, capture_output=True, text=True)
    (said,) = [line for line in ran.stderr.splitlines() if not line.startswith("import time")]
    assert (ran.returncode, said.partition(" (")[0]) == (1, f"Error: {url}: no robot answers")
    assert "pymunk" not in ran.stderr
    assert "pygame" not in ran.stderr
