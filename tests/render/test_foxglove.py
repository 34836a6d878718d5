"""The export for Foxglove, decoded with the schemas in the file and put together as a viewer does."""

import shutil
from collections import defaultdict
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
from mcap.reader import make_reader
from mcap_protobuf.decoder import DecoderFactory
from msgspec.structs import replace
from PIL import Image as Pillow
from scipy.spatial.transform import Rotation

from simsoccer.core.command import Command
from simsoccer.core.game import AgentCycle, Origin
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.motion.body import KinematicModel
from simsoccer.recording.reader import Recording
from simsoccer.recording.writer import Recorder
from simsoccer.render.foxglove.export import export_foxglove
from simsoccer.sensors.camera.simulator import CameraSimulator
from tests.recording.made_up import make_frames, make_header, record

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/promises/stored/1"


def exported(path, folder):
    with Recording(path) as recording:
        export_foxglove(recording, folder / "view.mcap")
        frames = list(recording)
    topics, times = defaultdict(list), []
    with open(folder / "view.mcap", "rb") as file:
        reader = make_reader(file, validate_crcs=True, decoder_factories=[DecoderFactory()])
        for schema, channel, message, decoded in reader.iter_decoded_messages(log_time_order=False):
            assert schema.name.startswith("foxglove.")
            topics[channel.topic].append(decoded)
            times.append(message.log_time)
    assert times == sorted(times)
    return recording.header, frames, topics


def xyz(vector):
    return np.array([vector.x, vector.y, vector.z])


def turn(quaternion):
    return Rotation.from_quat([*xyz(quaternion), quaternion.w])


def on_field(topics, tick, frame, point):
    sent = [*topics["/tf"][tick].transforms, *(each for m in topics["/tf_static"] for each in m.transforms)]
    tree = {each.child_frame_id: each for each in sent}
    while frame != "field":
        point = turn(tree[frame].rotation).apply(point) + xyz(tree[frame].translation)
        frame = tree[frame].parent_frame_id
    return point


def test_poses_beliefs_and_events_are_plain_values_in_the_fields_frame(tmp_path):
    header = make_header(players=2)
    _, frames, topics = exported(record(tmp_path / "m.mcap", header, make_frames(header, 220)), tmp_path)
    assert "/beliefs/home1/pose" not in topics
    for frame, ball, true, believed in zip(
        frames, topics["/poses/ball"], topics["/poses/away1"], topics["/beliefs/away1/pose"], strict=True
    ):
        robot = frame.world.robots[2]
        assert true.timestamp.ToNanoseconds() / 1e9 == pytest.approx(frame.time, abs=1e-9)
        assert xyz(true.pose.position).tolist() == [robot.x, robot.y, 0]
        assert turn(true.pose.orientation).as_rotvec()[2] == pytest.approx(robot.theta, abs=1e-3)
        assert xyz(believed.pose.position) == pytest.approx(xyz(true.pose.position), abs=0.15)
        assert xyz(ball.pose.position).tolist() == [frame.world.ball.x, frame.world.ball.y, 0.042]
    assert [each.message for each in topics["/events"]] == ["kick home2 dive", "GOAL for Red, by Red 2"]
    assert topics["/scoreboard"][-1].entities[0].texts[0].text.startswith("unsw2006 1 : 0 chaser   2nd half")


def test_a_releases_articulated_robots_have_the_shapes_that_our_own_view_draws(tmp_path):
    header, frames, topics = exported(STORED / "articulated.mcap", tmp_path)
    name, world = header.players[0].name, frames[-1].world
    ours = KinematicModel(header.robots[0]).shapes(world.robots[0], world.postures[0], detail=True)
    ends, middles = [], []
    for entity in topics["/scene"][0].entities:
        if entity.frame_id.startswith(f"{name}/"):
            ends += [on_field(topics, -1, entity.frame_id, xyz(s.pose.position)) for s in entity.spheres]
            for each in entity.cylinders:
                tip = xyz(each.pose.position) + turn(each.pose.orientation).apply([0, 0, each.size.z / 2])
                middles.append(on_field(topics, -1, entity.frame_id, tip))
    wanted = np.concatenate([ours[:, 2:5], ours[:, 5:8]])
    apart = np.linalg.norm(np.array(ends + middles)[:, None] - wanted, axis=2)
    assert max(apart[: len(ends)].min(axis=0).max(), apart.min(axis=1).max()) < 1e-6


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "leagues").glob("*.toml")))
def test_every_league_has_its_field_and_goals_and_any_robot_a_body(tmp_path, name):
    league, robots = (
        load_league(name),
        (load_robot("nao"), replace(load_robot("ers7"), skeleton=None, keyframes=None, articulated=None)),
    )
    header = replace(make_header(players=1, league=league), robots=robots)
    _, _, topics = exported(record(tmp_path / "m.mcap", header, make_frames(header, 2)), tmp_path)
    entities = {each.id: each for each in topics["/scene"][0].entities}
    field = entities["field"]
    assert xyz(field.cubes[0].size)[:2].tolist() == [league.field.carpet_length, league.field.carpet_width]
    upright = [each for each in [*field.cubes, *field.cylinders] if each.size.z == league.goals.height]
    ends = {
        np.sign(each.pose.position.x)
        for each in upright
        if abs(each.pose.position.x) >= league.field.length / 2
    }
    assert ends == {-1, 1}
    assert entities["home1/trunk"].spheres
    assert entities["away1/trunk"].cubes
    for entity in entities.values():
        assert on_field(topics, 1, entity.frame_id, np.zeros(3))[2] >= 0


@pytest.mark.parametrize(("robot", "league", "camera"), [("ers7", "aibo2006", 0), ("nao", "nao2009", 1)])
def test_the_ball_is_in_an_image_where_the_calibration_puts_it(tmp_path, robot, league, camera):
    models = (load_robot(robot),) * 2
    header = replace(
        make_header(1, league=load_league(league)), robots=models, origin=Origin(detail="images")
    )
    camera_simulator, first = (
        CameraSimulator(header.league, header.players, models, seed=0),
        next(make_frames(header, 1)),
    )
    robots = (
        RobotState(0.1, -0.4, 0.9, pan=-0.3, tilt=0.3 * camera - 0.2, camera=camera),
        RobotState(-2, 1, 0),
    )
    worlds = [WorldState(BallState(0.7, y), robots) for y in (-0.15, 0.0, 0.15, -1.0)]
    with Recorder(tmp_path / "m.mcap", header, [0]) as recorder:
        cycles = ()
        for tick, world in enumerate(worlds):
            recorder.write(replace(first, time=tick / 30, world=world, cycles=cycles))
            cycles = (
                AgentCycle(
                    Sensors(tick / 30, image=camera_simulator.take(world, 0, 0.0, world, ())), Command()
                ),
                None,
            )
    _, _, topics = exported(recorder.path, tmp_path)
    (lens,), images = topics["/camera/home1/calibration"], topics["/camera/home1/image"]
    assert (len(images), "/camera/away1/image" in topics) == (3, False)
    for tick, (image, ball) in enumerate(zip(images, topics["/poses/ball"][:3], strict=True)):
        assert image.timestamp.nanos == ball.timestamp.nanos
        origin, *axes = (on_field(topics, tick, image.frame_id, each) for each in np.eye(4, 3, -1))
        seen = (np.array(axes) - origin) @ (xyz(ball.pose.position) - origin)
        red, green, blue = np.asarray(Pillow.open(BytesIO(image.data)), int).transpose(2, 0, 1)
        rows, columns = np.nonzero((red > green + 40) & (green > blue + 15))
        middle = np.reshape(lens.K, (3, 3)) @ seen / seen[2]
        assert middle[:2] == pytest.approx([np.median(columns), np.median(rows)], abs=3)


def test_an_export_replaces_only_another_export(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = Path(shutil.copy(STORED / "senses.mcap", "m.mcap")).read_bytes()
    for _ in range(2):
        assert cli("export m.mcap --foxglove view.mcap --csv m.csv").status == 0
    for options, complaint in [
        ("--foxglove m.mcap", "left alone"), ("--foxglove x --csv x", "named by both"), ("", "--csv OUT"),
    ]:  # fmt: skip
        ran = cli(f"export m.mcap {options}")
        assert (ran.status, complaint in ran.err) == (2, True)
    assert Path("m.mcap").read_bytes() == before
