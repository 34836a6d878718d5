import re

import msgspec
import pytest

import simsoccer
from simsoccer.core.errors import InputError
from simsoccer.core.files import shipped_folder
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import load_robot, robot_toml
from simsoccer.motion.body import KinematicModel
from tests.motion.aibo import ERS7

ROBOT, SKELETON, KEYFRAMES = (
    (shipped_folder("robots") / folder / "ers7.toml").read_text()
    for folder in (".", "skeletons", "keyframes")
)


def own_robot(folder, old="", new=""):
    (folder / "skeleton.toml").write_text(SKELETON.replace(old, new, 1))
    (folder / "keyframes.toml").write_text(KEYFRAMES.replace(old, new, 1))
    (folder / "mine.toml").write_text(re.sub(r'(skeleton|keyframes) = "ers7"', r'\1 = "\1.toml"', ROBOT))
    return folder / "mine.toml"


def test_the_skeletons_figures_are_marked():
    figures = [line for line in SKELETON.splitlines() if re.match(r"\w+ = ", line)]
    assert [line for line in figures if not re.search(r"# (sourced: \w|estimated)", line)] == []


def test_a_robot_and_its_parts_travel_as_one_value_or_one_file(tmp_path):
    model = load_robot(own_robot(tmp_path))
    assert model == ERS7 == msgspec.json.decode(msgspec.json.encode(model), type=RobotModel)
    (tmp_path / "whole.toml").write_text(robot_toml(model))
    assert load_robot(tmp_path / "whole.toml") == model


@pytest.mark.parametrize(
    ("before", "name"),
    [
        ('parent = "', "LFr:rotor"),
        ('parent = "', "trunk"),
        ('twin = "', "RFr:knee"),
        ('link = "', "NECK:nod"),
        ('pan = "', "NECK:pan"),
        ('joints = ["', "LFr:rotor"),
        ('front = ["', "LFr:rotor"),
        ("[motions.", "dive"),
        ("[motions.", "head_left"),
        ("[motions.", "grab"),
        ('mirror_of = "', "head_left"),
        (", ", "MOUTH = "),
        ("{ ", "neck = "),
    ],
)
def test_a_name_in_another_letter_case_is_the_same_name(tmp_path, before, name):
    assert before + name in SKELETON + KEYFRAMES
    assert load_robot(own_robot(tmp_path, before + name, before + name.swapcase())) == ERS7


def test_a_kick_in_capitals_is_still_the_one_that_teams_ask_for(tmp_path):
    (tmp_path / "mine.toml").write_text(ROBOT.replace("[kicks.dive]", "[kicks.Dive]"))
    assert load_robot(tmp_path / "mine.toml") == ERS7


def test_a_robot_without_a_skeleton_plays_on_percepts(tmp_path):
    path = tmp_path / "plain.toml"
    path.write_text(re.sub(r"(?m)^(skeleton|keyframes|articulated) = .*", "", ROBOT))
    result = simsoccer.play("idle", "idle", robots=(str(path),) * 2, half=1, players=1, agents="inline")
    assert result.faults == []
    with pytest.raises(InputError, match=r"no 'skeleton'.*--sensors percepts"):
        KinematicModel(load_robot(path))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('parent = "LFr:rotor"', 'parent = "LFr:knee"', r"skeleton.toml: 'joints\[2\].parent'.*before it"),
        ('name = "MOUTH"', 'name = "TAIL:pan"', r"'joints\[18\].name' repeats"),
        ("axis = [0, -1, 0]", "axis = [0, 0, 0]", r"'joints\[1\]'.*length 1"),
        ("axis = [1, 0, 0]", "axis = [0, 0, 1]", r"'trot.legs\[1\]' cannot trot"),
        ("joints = [", "joints = [" + "{}," * 90, "'joints' has 108 entries. Give at most 100"),
        ("detail = [", "detail = [" + "{}," * 500, "'detail' has 525 entries. Give at most 500"),
        ("[motions.dive]", "[motions.dove]", "'motions.dove' is no motion, and 'dive' has no keyframes"),
        ("MOUTH = [-10]", "MOUTH = [-10], mouth = [-9]", "'mouth' is given twice"),
        ("[-115, 130]", "[130, -115]", "Swap them"),
        ("[0.065, 0.0625, 0]", "[65, 62.5, 0]", "in metres"),
        ('link = "NECK:nod"', 'link = "NECK:nd"', r"'cameras\[1\].link'.*Did you mean 'NECK:nod'"),
        ('pan = "NECK:pan"', 'pan = "MOUTH"', "'neck.pan'.*turns about z"),
        ("shoulder_height = [0.0", "shoulder_height = [0.", "'trot.shoulder_height'"),
        (
            "MOUTH = [-10]",
            "MOUTH = [45]",
            r"'motions.grab.frames\[1\].deg' turns 'MOUTH' to 45. Give -55 to -3",
        ),
        ("[-70, 0, 45]", "[-70, 0]", "has 2 angles. Give 3"),
        ("neck = [-70", "nek = [-70", "'nek'.*Did you mean 'neck'"),
        ("at = 0.4,", "at = 0.1,", "keyframes.toml: in 'motions.grab'.*in order"),
        ('mirror_of = "head_left"', 'mirror_of = "head_right"', "'motions.head_right.mirror_of'"),
    ],
)
def test_a_mistake_is_reported_with_file_key_and_mend(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        load_robot(own_robot(tmp_path, old, new))
