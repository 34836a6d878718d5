"""What NAOqi does of its own accord, and that the driver copes with it."""

from importlib import import_module
from pathlib import Path

import pytest

from simsoccer.core.command import REST, STAND, Command, Head, Walk
from simsoccer.core.errors import InputError
from simsoccer.emulators.nao_motion import Motion, Posture
from simsoccer.hal.hardware import connect
from simsoccer.hal.notices import Notices
from simsoccer.simulation.interventions import KnockOver, MoveRobot
from tests.emulators.bench import NEEDS_QI, advance, alone, emulated, hold, in_a_tick, unserved

pytestmark = NEEDS_QI
TURNING = Command(Walk(0.0, 0.0, 0.3))


def facing_a_robot(folder):
    """Another stands 0.5 m ahead."""
    scenario = Path(alone(folder, "nao"))
    other = '[[robots]]\nside = "away"\nnumber = 2\nteam = "idle"\nposition = [0.2, 0.0]\n'
    scenario.write_text(scenario.read_text() + other)
    return str(scenario)


@pytest.fixture
def nao(tmp_path):
    nao = unserved("nao", alone(tmp_path, "nao"))
    nao.motion = Motion(nao.firmware.legs, Notices())
    yield nao
    nao.firmware.close()


def test_it_starts_as_late_as_a_real_v5_and_stop_move_is_the_quicker_stop(nao):
    """The real one was measured at 1.5 cm after 1.2 s, and 6 cm after 2.1 s."""
    nao.motion.moveToward(0.6, 0.0, 0.0)
    for seconds, covered in (1.2, 0.015), (0.9, 0.06):
        advance(nao, seconds)
        assert nao.body.state.x + 0.3 == pytest.approx(covered, abs=0.008)
    nao.motion.move(0.0, 0.0, 0.0)
    advance(nao, 0.2)
    nao.firmware.legs.stop()
    advance(nao, 0.4)
    assert nao.body.walk != STAND
    advance(nao, 0.1)
    assert (nao.body.walk, nao.motion.moveIsActive()) == (STAND, True)


def test_a_fall_cuts_the_stiffness_and_soft_legs_do_not_walk(nao):
    nao.motion.setStiffnesses("RKneePitch", 0.6)
    nao.motion.move(0.05, 0.0, 0.0)
    assert not nao.motion.moveIsActive()
    nao.motion.setStiffnesses("Body", 1.0)
    nao.body.run.intervene(KnockOver(0))
    advance(nao, 0.1)
    assert not nao.motion.robotIsWakeUp()
    assert not Posture(nao.firmware.legs).goToPosture("StandInit", 0.7)


def test_life_turns_the_head_and_the_camera_follows_what_it_sees(nao):
    video = nao.firmware.video
    before = video.getParameter(0, 17), video.getParameter(0, 33)
    assert not video.setParameter(0, 17, 50)  # not while it is automatic
    advance(nao, 2.3, lambda: nao.motion.setAngles("HeadYaw", 0.0, 1.0))
    assert abs(nao.body.state.pan) > 0.5
    for _ in range(10):
        video._exposures[0].develop(nao.body.image(1))  # all carpet
    assert video.getParameter(0, 17) > before[0] + 5
    assert video.getParameter(0, 33) != before[1]


def test_a_turned_head_cannot_look_far_down(nao, capfd):
    nao.motion.setAngles(["HeadYaw", "HeadPitch"], [1.527, 0.5], 1.0)
    advance(nao, 0.5)
    assert nao.motion.getAngles("Head", True) == pytest.approx([1.527, 0.2], abs=0.005)
    assert "HeadPitch is sent to 28.6 degrees" in capfd.readouterr().err


@pytest.mark.parametrize("sizes", [None, {1: (320, 240)}], ids=["V5", "only the larger images"])
def test_on_802_11g_it_sees_promptly_turns_its_head_and_walks(tmp_path, monkeypatch, sizes):
    if sizes:
        monkeypatch.setattr(import_module("simsoccer.emulators.nao_senses"), "SIZES", sizes)
    with emulated("nao", alone(tmp_path, "nao"), bandwidth=13.5) as nao, connect(nao.url) as robot:
        hold(robot, Command(TURNING.walk, Head(0.6, -0.2)), lambda s: s.head_pan > 0.55 and s.odometry.theta)
        assert robot.driver.delay < 0.3
        assert robot.driver._newest[0].size == ((320, 240) if sizes else (160, 120))
        # A stop that comes while the walk is still ending calls the kick off.
        hold(robot, Command(motion="forward_left"), lambda sensors: sensors.motion)
        robot.stop()
        hold(robot, REST, lambda sensors: nao.body.state.motion or not sensors.motion)
        assert nao.body.state.motion is None


def test_the_driver_sets_naoqis_own_behaviours_aside_and_keeps_within_the_shell(tmp_path, capfd):
    with emulated("nao", facing_a_robot(tmp_path), dead_time=0) as nao:
        body, video = nao.body, nao.firmware.video
        with connect(nao.url._replace(query=(("gain", "40"),))) as robot:
            assert nao.firmware.life.getState() == "disabled"
            assert [video.getParameter(1, each) for each in (11, 12, 6)] == [0, 0, 40]
            assert robot.driver.camera_settings["exposure"] == video.getParameter(1, 17)
            hold(robot, Command(Walk(0.1, 0.0, 0.0), Head(1.5, -0.7, 0)), lambda _: body.state.x > -0.25)
            hold(robot, Command(motion="backward_left"), lambda _: body.state.motion == "backward_left")
        assert nao.firmware.legs.protected  # as it was found
        assert capfd.readouterr().err == ""
        with connect(nao.url._replace(query=(("collision_protection", "on"),))) as robot:
            said = []
            hold(robot, Command(Walk(0.1, 0, 0)), lambda _: said.append(capfd.readouterr().err) or any(said))
            assert "NAOqi has stopped the walk (Safety)" in "".join(said)
        with pytest.raises(InputError, match="refuses gain=1000"):
            connect(nao.url._replace(query=(("gain", "1000"),)))


def test_it_gets_up_after_a_fall_and_walks_on_after_its_button_or_a_helping_hand(tmp_path):
    model = Path(__file__).parents[2] / "robots" / "nao.toml"
    (tmp_path / "spry.toml").write_text(model.read_text().replace("duration = 10.2", "duration = 0.5"))
    scenario = Path(alone(tmp_path, "nao"))
    scenario.write_text('models = ["spry.toml", "nao"]' + scenario.read_text())
    with emulated("nao", str(scenario), dead_time=0) as nao, connect(nao.url) as robot:
        body, firmware = nao.body, nao.firmware

        def falls():
            in_a_tick(nao, lambda: body.run.intervene(KnockOver(0)))
            assert hold(robot, REST, lambda s: s.accelerometer[2] < 5).accelerometer[1] < -9

        falls()
        hold(robot, Command(motion="get_up"), lambda _: body.state.motion)
        hold(robot, TURNING, lambda _: body.walk != STAND)
        falls()
        in_a_tick(nao, lambda: body.run.intervene(MoveRobot(0, body.state.pose)))
        hold(robot, TURNING, lambda _: body.walk != STAND)
        for twice in False, True:
            firmware.press_chest(twice=twice)
            hold(robot, TURNING, lambda sensors: sensors.game.penalized and body.walk == STAND)
            firmware.press_chest()
            hold(robot, TURNING, lambda _: body.walk != STAND)
            assert firmware.life.getState() == "disabled"
