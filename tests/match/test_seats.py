import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from simsoccer.core.command import REST
from simsoccer.core.insight import TraceStep
from simsoccer.core.senses import Sensors
from simsoccer.match.seats import open_seats
from simsoccer.onboard.teams import load_team
from tests.onboard.guests import LEAGUE, assignments, write_team

both_modes = pytest.mark.parametrize("mode", ["inline", "processes"])


def seated(mode, path, count, timeout=5.0):
    return closing(open_seats(mode, assignments(load_team(path), count), LEAGUE, timeout=timeout))


@both_modes
def test_each_robot_has_its_own_senses_modules_and_trace_and_may_print(tmp_path, mode, capfd):
    (tmp_path / "memory.py").write_text("times = []")
    step = """
        import memory
        memory.times.append(sensors.time)
        print("robot", number)
        self.trace.note("Count", sensors.time)
        return Command(Walk(sum(memory.times), self.params.speed))
    """
    write_team(tmp_path, step, top="print('loading')")
    (tmp_path / "team.toml").write_text('base = "guest.py"\nparameters.speed = 0.5')
    with seated(mode, tmp_path / "team.toml", 2) as seats:
        first = seats.step([Sensors(1.0), Sensors(10.0)], [0, 0])
        second = seats.step([Sensors(2.0), Sensors(20.0)], [1, 1])
        assert seats.take_faults() == []
    assert [(each.walk.forward, each.walk.left) for each in second] == [(3, 0.5), (30, 0.5)]
    assert (first[1].trace, second[1].trace) == ((), (TraceStep("Count", "20.0"),))
    out, err = capfd.readouterr()
    assert (out, err.count("robot")) == ("", 4)


@both_modes
def test_an_agent_that_cannot_be_built_is_a_fault_at_time_zero(tmp_path, mode):
    top = """
        class Agent(Agent):
            def __init__(self, setup):
                super().__init__(setup)
                1 / (setup.number - 1)
    """
    with seated(mode, write_team(tmp_path, top=top), 2) as seats:
        broken, sound = seats.step([Sensors(1.0)] * 2, [0, 0])
        [(seat, fault)] = seats.take_faults()
        assert seats.take_faults() == []
    assert (seat, fault.robot, fault.time, fault.cause) == (0, "home1", 0, "raised")
    assert (broken, sound.walk.forward) == (REST, 0.2)


SPIN = "while True: pass"
STUBBORN = """
    while True:
        try:
            while True:
                try:
                    while True: time.sleep(0.001)
                except BaseException:
                    pass
        except BaseException:
            pass
"""


def cause_of(path):
    with seated("inline", path, 1, timeout=0.05) as seats:
        assert seats.step([Sensors(1.0)], [0]) == [REST]
        [(_, fault)] = seats.take_faults()
    return fault.cause


@pytest.mark.parametrize("step", [SPIN, STUBBORN], ids=["spins", "catches everything"])
@pytest.mark.parametrize("in_thread", [False, True])
def test_a_hang_is_caught_inline_and_leaves_nothing_behind(tmp_path, step, in_thread):
    def state():
        return sys.stdout, sys.stdin, sys.gettrace(), signal.getsignal(signal.SIGINT)

    before, path = state(), write_team(tmp_path, step)
    with ThreadPoolExecutor(1) as pool:
        assert (pool.submit(cause_of, path).result() if in_thread else cause_of(path)) == "hung"
    assert state() == before


def test_ctrl_c_during_a_step_is_no_fault_even_if_the_team_swallows_it(tmp_path):
    step = """
        try:
            signal.raise_signal(signal.SIGINT)
        except BaseException:
            pass
    """
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with seated("inline", write_team(tmp_path, step, top="import signal"), 1) as seats:
            with pytest.raises(KeyboardInterrupt):
                seats.step([Sensors(0.0)], [0])
            assert seats.take_faults() == []
    finally:
        signal.signal(signal.SIGINT, previous)


def test_a_keyboard_interrupt_that_the_team_raises_itself_is_its_fault(tmp_path):
    assert cause_of(write_team(tmp_path, "raise KeyboardInterrupt")) == "raised"
