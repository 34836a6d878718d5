import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text, shipped_folder, shipped_names
from simsoccer.core.league import load_league
from simsoccer.core.robot_files import load_robot

LOADERS = {"leagues": load_league, "robots": load_robot}
SHIPPED = [(folder, name) for folder in LOADERS for name in shipped_names(folder)]
LEAGUE = (shipped_folder("leagues") / "aibo2006.toml").read_text()
ROBOT = (shipped_folder("robots") / "ers7.toml").read_text()


@pytest.mark.parametrize(("folder", "name"), SHIPPED)
def test_a_shipped_file_loads_and_marks_every_figure_as_sourced_or_estimated(folder, name):
    assert LOADERS[folder](name).name == name
    lines = (shipped_folder(folder) / f"{name}.toml").read_text().splitlines()
    figures = [line for line in lines if re.match(r"\w+ = ", line)]
    unmarked = [line.split()[0] for line in figures if not re.search(r"# (sourced: \w|estimated)", line)]
    assert len(figures) > 20
    assert set(unmarked) <= {"name", "description", "robot"}


@pytest.mark.parametrize(
    ("text", "old", "new", "parts"),
    [
        (LEAGUE, "length = 5.4", "lenght = 5.4", ["'field'", "'lenght'", "Did you mean 'length'?"]),
        (LEAGUE, "[radio]", "[raido]", ["'raido'", "Did you mean 'radio'?"]),
        (LEAGUE, "length = 5.4", "", ["'field.length' is missing. Add it."]),
        (LEAGUE, "length = 5.4", "length = 5400", ["'field.length' is 5400", "in metres"]),
        (LEAGUE, "length = 5.4", "length = nan", ["'field.length'", "finite"]),
        (LEAGUE, "length = 5.4", 'length = "5.4"', ["'field.length'", "without quotes"]),
        (LEAGUE, "length = 5.4", "length = 5,4", ["line 16", "with a point"]),
        (LEAGUE, "length = 5.4", "length = .4", ["line 16", "digit before the point"]),
        (LEAGUE, "length = 5.4", "length = 5.4\nlength = 5", ["line 17", "once"]),
        (LEAGUE, "length = 5.4", "length = 5.4\nLength = 5", ["'field.length' is given twice"]),
        (LEAGUE, "length = 5.4", "length = 7", ["'field'", "Raise carpet_length"]),
        (LEAGUE, "width = 0.8", "width = 0.05", ["'goals.width'", "wider than the ball"]),
        (LEAGUE, "players = 4", "players = 8", ["'rules.players'", "at most 7"]),
        (LEAGUE, "players = 4", "players = 2.5", ["'rules.players'", "whole number"]),
        (LEAGUE, "[1.35, -1.95]", "[1,35, -1,95]", ["'beacons[2].position'", "2 values"]),
        (LEAGUE, '"ers7"', "\u201cers7\u201d", ["line 12", "Retype its quotes"]),
        (LEAGUE, "# The Robo", "```toml\n#", ["line 1", "backticks"]),
        (LEAGUE, "top_speed = 5.0", "top_speed = 5000", ["'ball'", "'top_speed'", "at most 84 m/s"]),
        (ROBOT, "[0.11, -0.07], [0.11, 0.07]", "[0.11, 0.07], [0.11, -0.07]", ["'outline' must be convex"]),
        (ROBOT, "outline = ", "outline = [[-1, -1], [1, 1], [0, 0]] #", ["'outline' must go round"]),
        (ROBOT, "[-90, 45]", "[45, -90]", ["'head'", "'tilt_deg'", "Swap them"]),
        (ROBOT, "range = 2.5", "range = -1", ["'kicks.hard_forward.range'", "above 0"]),
        (ROBOT, "[0.2, 0.35]", "[0.2, 9]", ["'kicks.dive'", "'window'", "within 'duration'"]),
        (ROBOT, "[kicks.wedge]", "[kicks.grab]", ["'grab'", "Rename"]),
        (ROBOT, "needs_grab = true", "needs_grab = True", ["lower case"]),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_mistake_is_reported_with_file_key_and_mend(tmp_path, text, old, new, parts):
    path = tmp_path / "mine.toml"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError) as caught:
        (load_league if text is LEAGUE else load_robot)(path)
    message = str(caught.value)
    assert message.startswith(f"{path}: ")
    assert [part for part in parts if part not in message] == [], message


def test_names_are_forgiven_their_case_and_get_the_nearest_as_a_hint():
    assert load_robot(" ERS7 ") == load_robot("\uff45\uff52\uff537") == load_robot("ers7")
    with pytest.raises(InputError, match=r"unknown league 'aibo206'\. Did you mean 'aibo2006'"):
        load_league("aibo206")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "cannot be read"),
        (lambda path: path.write_bytes(b"\x89PNG\r\n\0\0"), "not a text file"),
        (lambda path: path.write_bytes(b"#" * 4_000_001), "over 4 MB"),
        (lambda path: path.write_text("a = " + "[" * 5000), "nested too deeply"),
        (
            lambda path: path.write_bytes('\nname = "#\u0416\u0443\u043a"'.encode("cp1251")),
            "line 2.*Save it as UTF-8",
        ),
    ],
)
def test_a_file_that_cannot_be_read_says_why(tmp_path, make, message):
    make(tmp_path / "mine.toml")
    with pytest.raises(InputError, match=f"mine.toml: .*{message}"):
        load_league("mine.toml", beside=tmp_path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, newline):
    path = tmp_path / "mine.TOML"
    text = ROBOT.replace('name = "ers7"', 'NAME = "ers7"  # Zo\u00eb\'s, 30\u00b0')
    path.write_bytes(text.replace("\n", newline).encode(encoding))
    assert load_robot(path) == load_robot("ers7")


def test_western_accents_from_windows_are_read(tmp_path):
    text = 'name = "Zo\u00eb\u2019s \u00e9quipe, gr\u00f6\u00dfer"'
    (tmp_path / "team.toml").write_bytes(text.encode("cp1252"))
    assert read_text(tmp_path / "team.toml") == text


def test_a_declared_code_page_is_honoured(tmp_path):
    text = '# -*- coding: cp1251 -*-\nname = "\u0416"'
    (tmp_path / "team.py").write_bytes(text.encode("cp1251"))
    assert read_text(tmp_path / "team.py") == text


VALUES = ["0", "-1", "1e400", "9" * 400, "true", '""', "[]", "[[]]", "[1, 2]", "{}", "{a = 1}", "1979-05-27"]


@settings(max_examples=40, derandomize=True, database=None, deadline=None)
@given(
    data=st.data(), text=st.sampled_from([LEAGUE, ROBOT]), value=st.sampled_from(VALUES) | st.text(max_size=5)
)
def test_any_value_loads_or_is_refused_in_one_line(tmp_path_factory, data, text, value):
    old = data.draw(st.sampled_from(re.findall(r"^\w+ = .*", text, re.MULTILINE)))
    path = tmp_path_factory.getbasetemp() / "mutated.toml"
    path.write_text(text.replace(old, f"{old.split()[0]} = {value}", 1), encoding="utf-8")
    message = f"{path}: "
    try:
        (load_league if text is LEAGUE else load_robot)(path)
    except InputError as error:
        message = str(error)
    assert message.startswith(f"{path}: ")
    assert "\n" not in message
