import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text, read_toml, shipped_folder, shipped_names
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import find_robot, load_robot

LOADERS = {"leagues": load_league, "robots": load_robot}
SHIPPED = [(folder, name) for folder in LOADERS for name in shipped_names(folder)]
LEAGUE = (shipped_folder("leagues") / "aibo2006.toml").read_text()
ROBOT = (shipped_folder("robots") / "ers7.toml").read_text()
HEIR = 'base = "ers7"\nwalk.forward = 0.5'
GRAB = ROBOT[ROBOT.index("[grab]") : ROBOT.index("[kicks.")]


@pytest.mark.parametrize(("folder", "name"), SHIPPED)
def test_a_shipped_file_loads_and_marks_every_figure_as_sourced_or_estimated(folder, name):
    assert LOADERS[folder](name).name == name
    lines = (shipped_folder(folder) / f"{name}.toml").read_text().splitlines()
    if any(line.startswith("base = ") for line in lines):  # It holds a tuning's result, as its heading says.
        return
    figures = [line for line in lines if re.match(r"\w+ = ", line)]
    unmarked = [line.split()[0] for line in figures if not re.search(r"# (sourced: \w|estimated)", line)]
    assert len(figures) > 20
    assert set(unmarked) <= {"name", "description", "robot", "team"}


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
        (LEAGUE, '"ers7"', '"ers8"', ["in 'robot'", "Did you mean 'ers7'?"]),
        (LEAGUE, 'top = "blue"', 'top = "bleu"', ["'beacons[1].top'", "Did you mean 'blue'?"]),
        (LEAGUE, "radius = 0.05", "radius = 50", ["'beacons[1].radius' is 50", "in metres"]),
        (LEAGUE, "radius = 0.042", "radius = 42", ["'ball.radius' is 42", "in metres"]),
        (LEAGUE, "mass = 0.03", "mass = 30", ["'ball.mass' is 30", "in kilograms"]),
        (LEAGUE, "band_height = 0.1", "band_height = 0.3", ["'beacons[1]'", "Lower band_height"]),
        (LEAGUE, "circle_radius = 0.18", "circle_radius = 18", ["Lower circle_radius"]),
        (LEAGUE, "others_behind = 1.35", "others_behind = 3", ["Lower others_behind"]),
        (LEAGUE, "run_up = 0.5", "run_up = 50", ["'rules.shootout'", "run_up"]),
        (LEAGUE, "[[beacons]]", "[[beacons]]\n" * 5000, ["'beacons' has 5003 entries", "at most 16"]),
        (ROBOT, "forward = 0.41", "forward = 410", ["'walk.forward' is 410", "in metres"]),
        (ROBOT, "head_radius = 0.04", "head_radius = 40", ["'body.head_radius' is 40", "in metres"]),
        (ROBOT, "[208, 160]", "[20800, 16000]", ["'camera.size' is 20800", "at most 1280"]),
        (ROBOT, "[kicks.wedge]", '[kicks." dive"]', ["'kicks.dive' is given twice"]),
        (ROBOT, "[kicks.wedge]", "[kicks.wegde]", ["'motions.wedge'", "'wegde' has no keyframes"]),
        (ROBOT, GRAB, "", ["'kicks.hard_forward' has 'needs_grab'"]),
        (ROBOT, "[body]", "[Skeleton]\n[body]", ["'skeleton' is given twice"]),
        (HEIR, "base", "bsae", ["'bsae'", "Did you mean 'base'?"]),
        (HEIR, '"ers7"', "7", ["'base'", "in quotes"]),
        (HEIR, "ers7", "mine.toml", ["is its own 'base'"]),
        (HEIR, "ers7", "~draft.toml", ["~draft.toml: there is no such file"]),
        (HEIR, "ers7", "a\\u0000.toml", ["in 'base'", "Retype it"]),
        (HEIR, "0.5", "0.5\nwalk.Forward = 0.3", ["'Forward' is given twice"]),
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
        (lambda path: path.write_text("a" + ' . "b"' * 16 + " = 1"), "nested too deeply"),
        (lambda path: path.write_text("a = [" + "1," * 250_000 + "]"), "too many keys and values"),
        (lambda path: path.write_text("name = 0x" + "f" * 5000), "number too long"),
        (lambda path: path.write_text('"' + "a\\n" * 50_000 + '" = 1'), r"unknown key '(a\\n){60}\.\.\.'"),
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


def test_a_league_is_forgiven_case_spaces_and_whole_numbers(tmp_path):
    text = LEAGUE.replace('"blue"', '" Blue "').replace("= 6.0", "= 6").replace("[field]", "[ Field ]")
    (tmp_path / "mine.toml").write_text(text.replace("players = 4", "players = 4.0"), encoding="utf-16")
    assert load_league(tmp_path / "mine.toml") == load_league("aibo2006")


def test_a_path_in_a_file_may_have_been_written_on_windows(tmp_path):
    assert find_robot("robots\\mine.toml", beside=tmp_path) == tmp_path / "robots" / "mine.toml"


@pytest.mark.parametrize(
    "form", ['"\\"{0}"', "'{0}\\'", '"""\n{0}""\n{0}""""', "'''\n{0}''\n{0}'''", "1 # {0}"]
)
def test_text_and_comments_count_towards_no_limit_and_hide_nothing_after_them(tmp_path, form):
    path, deep = tmp_path / "mine.toml", "[" * 20 + ".a" * 20
    path.write_text(text := f"a = {form.format(deep)}\n")
    assert list(read_toml(path)) == ["a"]
    path.write_text(f"{text}b = {deep}")
    with pytest.raises(InputError, match="nested too deeply"):
        read_toml(path)


def test_a_key_of_a_million_parts_is_refused_within_bounded_memory_and_time(capped, tmp_path):
    (tmp_path / "deep.toml").write_text("a." * 1_000_000 + "a = 1")
    ran = capped("play --view none --league deep.toml")
    assert (ran.status, "deep.toml: has keys or brackets nested too deeply" in ran.err) == (2, True)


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
