"""An emulator on a thread of the test's own process."""

import queue
import threading
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from simsoccer.emulators.emulation import Emulation

NEEDS_QI = pytest.mark.skipif(find_spec("qi") is None, reason="qi has no wheel here")
KINDS = ["aibo", pytest.param("nao", marks=NEEDS_QI)]
# The ball lies ahead and to the left, where nothing that a test does reaches it.
_ALONE = """
league = "{league}"
seconds = 300
noise = {noise}
[ball]
position = [0.9, 0.25]
[[robots]]
side = "home"
number = 2
team = "idle"
position = [-0.3, 0.0]
"""


def alone(folder, kind, *, league=None, noise=0.0):
    league = league or {"aibo": "aibo2006", "nao": "nao2009"}[kind]
    (folder / "alone.toml").write_text(_ALONE.format(league=league, noise=noise))
    return str(folder / "alone.toml")


@contextmanager
def emulated(kind, scenario, **options):
    """Its `url` is set."""
    emulation, urls = Emulation({"kind": kind, "scenario": scenario, **options}), queue.Queue()
    thread = threading.Thread(target=emulation.run, args=(urls.put,))
    thread.start()
    try:
        emulation.url = urls.get(timeout=60)
        yield emulation
    finally:
        emulation.stopped = True
        thread.join()


def unserved(kind, scenario, **options):
    """With no ports and no clock: `advance` runs it."""
    return Emulation({"kind": kind, "scenario": scenario, **options})


def advance(emulation, seconds, each_tick=lambda: None):
    for _ in range(round(seconds / emulation.body.run.header.league.tick)):
        each_tick()
        emulation.firmware.before_tick()
        emulation.body.tick()
        emulation.firmware.after_tick()


def hold(robot, command, until):
    """Answer each frame with `command` until the condition holds of one, which it gives."""
    robot.seconds = robot.elapsed + 60
    while not until(sensors := robot.sense() or pytest.fail("it never happened")):
        robot.act(command)
    return sensors


def in_a_tick(emulation, act):
    """Do it on the simulation's thread."""
    left = [act]
    emulation.body.run.observers.append(lambda _: left and left.pop()())
