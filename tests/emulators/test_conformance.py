"""One suite for every `Robot`: the simulator's link and both drivers agree in units, signs and frames."""

import os
import threading
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import numpy as np
import pytest
from msgspec.msgpack import Decoder

from simsoccer.core.command import REST, Command, Head, Walk
from simsoccer.core.geometry import Pose, wrap
from simsoccer.hal.hardware import connect
from simsoccer.hal.link import Link, SimulatedRobot
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.match.seat import CommandSeat
from simsoccer.simulation.interventions import KnockOver
from tests.emulators.bench import NEEDS_QI, alone, emulated


@contextmanager
def simulated(scenario):
    seat, loaded = CommandSeat(), Scenario(scenario, options={"sensors": "camera"})
    run, _ = start_scenario(loaded, 0, seat={loaded.players[0].name: seat})
    down, up = os.pipe(), os.pipe()
    ours, theirs = (
        Link(os.fdopen(a[0], "rb"), os.fdopen(b[1], "wb", 0)) for a, b in ((up, down), (down, up))
    )

    def serve():
        with suppress(EOFError), run:
            while True:
                ours.send((run.sense()[0], 0))
                seat.command = ours.receive(Decoder(Command))
                run.step()

    thread = threading.Thread(target=serve)
    thread.start()
    robot = SimulatedRobot(theirs)
    yield SimpleNamespace(robot=robot, run=run, model=run.header.robots[0])
    robot.close()
    robot.close()
    thread.join()
    ours.close()


@contextmanager
def driven(kind, scenario, query=(), **options):
    with (
        emulated(kind, scenario, **options) as emulation,
        connect(emulation.url._replace(query=query)) as robot,
    ):
        yield SimpleNamespace(robot=robot, run=emulation.body.run, model=robot.model)
        robot.close()
        assert robot.sense() is None


@pytest.fixture(scope="module", params=["link", "ers7", "ers210", pytest.param("nao", marks=NEEDS_QI)])
def rig(request, tmp_path_factory):
    kind = "nao" if request.param == "nao" else "aibo"
    scenario = alone(tmp_path_factory.mktemp("rig"), kind, league="aibo2003" * (request.param == "ers210"))
    if request.param == "link":
        opened = simulated(scenario)
    elif request.param == "ers210":  # with all that is not the default
        opened = driven(kind, scenario, (("transport", "tcp"), ("images", "raw")), old_state=True, tekkotsu=5)
    else:
        opened = driven(kind, scenario)
    with opened as rig:
        yield rig


def hold(rig, command, seconds, until=lambda sensors: True):
    """For that long on the simulation's clock, and then until the condition holds."""
    frames, began = [], rig.run.frame.time
    while not frames or rig.run.frame.time < began + seconds or not until(frames[-1]):
        assert rig.run.frame.time < began + 20
        frames.append(rig.robot.sense())
        rig.robot.act(command)
    return frames


def at_rest(rig):
    return abs(rig.run.frame.world.robots[0].forward) < 0.002


def ball_in(image, tilt):
    """The middle of the orange pixels below the horizon, as shares of the width and height."""
    _, blue, red = image.planes().astype(int)
    rows, columns = np.nonzero((red > 175) & (blue < 105))
    below = rows / image.height > 0.55 + 1.2 * tilt
    return columns[below].mean() / image.width, rows[below].mean() / image.height


def test_at_rest_it_senses_gravity_and_time(rig):
    frames = hold(rig, REST, 0.5)
    last = frames[-1]
    assert last.accelerometer == pytest.approx((0, 0, 9.81), abs=0.1)
    assert (last.image.width, last.image.height) == rig.model.camera.size
    assert len(last.joints) == len(rig.model.skeleton.joints)
    assert (last.motion, last.chin, last.left_paw, last.right_paw, last.truth) == (None, *[False] * 3, None)
    assert last.infrared == pytest.approx((rig.model.infrared.head or (1.5,))[-1], abs=0.6)
    assert last.sonar == pytest.approx((0.8, 0.8) if rig.model.sonar else ())
    assert (np.diff([each.time for each in frames]) > 0).all()


def test_the_head_turns_left_and_up_and_the_picture_the_other_way(rig):
    seen = []
    for head in Head(0.05, -0.3, 0), Head(0.35, -0.15, 0):
        last = hold(rig, Command(head=head), 0.5, lambda s, h=head: abs(s.head_pan - h.pan) < 0.02)[-1]
        state = rig.run.frame.world.robots[0]
        assert (last.head_tilt, state.pan, state.tilt) == pytest.approx(
            (head.tilt, head.pan, head.tilt), abs=0.04
        )
        seen.append(ball_in(last.image, head.tilt))
    assert seen[0][0] < 0.5 < seen[1][0]
    assert seen[0][1] < seen[1][1]


def test_it_walks_ahead_left_and_anticlockwise_and_its_odometry_agrees(rig):
    top, before, reckoned = rig.model.walk, rig.run.frame.world.robots[0].pose, Pose(0.0, 0.0, 0.0)
    walk = Walk(0.6 * top.forward, 0.6 * top.sideways, 0.25)
    for sensors in hold(rig, Command(walk), 1.2) + hold(rig, REST, 0.9, lambda _: at_rest(rig)):
        reckoned = reckoned.moved(sensors.odometry)
    after = rig.run.frame.world.robots[0].pose
    went = before.to_local(after)
    true = went.x, went.y, wrap(after.theta - before.theta)
    assert true[::2] == pytest.approx((1.2 * walk.forward, 1.2 * walk.turn), rel=0.45)
    assert went.y > 0.6 * walk.left
    assert (reckoned.x, reckoned.y, reckoned.theta) == pytest.approx(true, rel=0.4)


def test_a_motion_runs_once_and_is_reported_until_it_ends(rig):
    kick = min(rig.model.kicks, key=lambda name: rig.model.kicks[name].duration)
    hold(rig, Command(motion=kick), 0, lambda sensors: sensors.motion == kick)
    hold(rig, REST, 0, lambda _: rig.run.frame.world.robots[0].motion == kick)
    hold(rig, REST, 0, lambda sensors: sensors.motion is None)
    hold(rig, REST, 0.3)
    assert rig.run.frame.world.robots[0].motion is None


def test_lying_on_its_left_it_feels_gravity_from_the_right(rig):
    rig.run.observers.append(
        lambda _: rig.run.frame.world.robots[0].fallen or rig.run.intervene(KnockOver(0))
    )
    last = hold(rig, REST, 0.2, lambda sensors: sensors.accelerometer[2] < 5)[-1]
    assert last.accelerometer == pytest.approx((0, -9.81, 0), abs=0.2)
