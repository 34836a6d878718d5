"""What Tekkotsu does to a careless client, and that the driver is not one."""

from pathlib import Path

import pytest

from simsoccer.core.command import REST, STAND, Command, Head, Walk
from simsoccer.hal.aibo.motions import GET_UP_RIGHT
from simsoccer.hal.aibo.protocol import motion_file
from simsoccer.hal.hardware import connect
from simsoccer.simulation.interventions import KnockOver
from tests.emulators.bench import advance, alone, emulated, hold, in_a_tick, unserved

AHEAD = Walk(0.16, 0.0, 0.0)


@pytest.fixture
def aibo(tmp_path):
    """Free to move, with the ball where a dive meets it."""
    scenario = Path(alone(tmp_path, "aibo"))
    scenario.write_text(scenario.read_text().replace("[0.9, 0.25]", "[-0.11, 0.0]"))
    aibo = unserved("aibo", str(scenario))
    aibo.firmware.emergency("start")
    return aibo


def play(aibo, motion):
    aibo.firmware.controller.take(f'!select "{motion_file(motion).upper()}"')


def test_the_walk_takes_two_seconds_to_start_and_to_stop_unless_its_ramp_is_off(aibo):
    motions = aibo.firmware.motions
    motions.asked = Walk(-0.156, 0.0, 2.0)
    advance(aibo, 1.0)
    assert (aibo.body.walk.forward, aibo.body.walk.turn) == pytest.approx((-0.09, 0.9))
    motions.asked = STAND
    advance(aibo, 0.5)
    assert aibo.body.walk.forward == pytest.approx(-0.045)
    aibo.firmware.controller.take("!set motion.inf_walk_accel=true")
    advance(aibo, 0.03)
    assert aibo.body.walk == STAND


@pytest.mark.parametrize("rival", [None, "the walk", "the head pointer", "another motion"])
def test_a_kick_that_is_averaged_with_anything_misses(aibo, rival, capfd):
    motions = aibo.firmware.motions
    if rival == "the walk":  # It has been told to stop, and is still slowing down.
        aibo.body.walk = Walk(0.0, 0.0, 0.4)
    play(aibo, "dive")
    if rival == "another motion":
        play(aibo, "block")
    advance(aibo, 1.0, lambda: rival == "the head pointer" and motions.point(14, -0.2))
    assert (aibo.body.run.frame.world.ball.x > 0.1) == (rival is None)
    assert (f"'dive' is averaged with {rival}" in capfd.readouterr().err) == (rival is not None)


@pytest.mark.parametrize(("file", "stays"), [("get_up", -1), (GET_UP_RIGHT, 0)])
def test_a_get_up_works_only_from_its_own_side(aibo, file, stays):
    aibo.body.run.intervene(KnockOver(0, -1))
    advance(aibo, 0.1)
    play(aibo, file)
    advance(aibo, 2.5)
    assert aibo.body.state.fallen == stays


def test_the_driver_kicks_cleanly_from_a_walk_and_gets_up_from_either_side(tmp_path):
    with emulated("aibo", alone(tmp_path, "aibo")) as aibo, connect(aibo.url) as robot:
        body = aibo.body
        hold(robot, Command(AHEAD, Head(1.2, 0.0)), lambda _: body.walk != STAND)
        assert body.walk.forward == pytest.approx(0.16)  # at once
        hold(robot, Command(AHEAD, Head(-1.2, 0.3), "dive"), lambda _: body.state.motion == "dive")
        hold(robot, Command(AHEAD, Head(-1.2, 0.3)), lambda sensors: sensors.motion is None)
        for side in -1, 1:
            in_a_tick(aibo, lambda side=side: body.run.intervene(KnockOver(0, side)))
            hold(robot, REST, lambda sensors: sensors.accelerometer[2] < 5 and sensors.motion is None)
            hold(robot, Command(head=Head(1.0, 0.0), motion="get_up"), lambda _: body.state.motion)
            hold(robot, Command(head=Head(1.0, 0.0)), lambda sensors: sensors.accelerometer[2] > 9)
        assert aibo.firmware.motions.spoilt == []


def test_a_narrow_link_thins_an_aibos_frames_and_does_not_delay_them(tmp_path):
    with (
        emulated("aibo", alone(tmp_path, "aibo"), bandwidth=4.0) as aibo,
        connect(aibo.url._replace(query=(("images", "raw"),))) as robot,
    ):
        hold(robot, REST, lambda _: robot.sensed > 12)
        assert robot.elapsed > 1.0  # A frame has 50 kB, and so takes 0.1 s.
        assert robot.driver.delay < 0.3
