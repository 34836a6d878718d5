"""What a program is told, and what it may answer."""

import json
from contextlib import closing
from pathlib import Path

import jsonschema
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

import simsoccer
from simsoccer import InputError, Match
from simsoccer.core.league_files import load_league
from simsoccer.match.seats import Seats
from simsoccer.onboard.external import messages
from simsoccer.onboard.teams import load_team
from tests.agents.sounds import buffer, pea_whistle, scene
from tests.external.programs import notes, write_program

DECLARED = """
[parameters]
speed = { value = 0.2, range = [0.0, 0.4], unit = "m/s", doc = "Ahead." }
kick.style = { value = "soft", choices = ["soft", "hard"] }
verbose = false
"""


@pytest.mark.parametrize("sensors", ["percepts", "camera", "truth"])
@pytest.mark.parametrize("kind", ["sensors", "beliefs"])
def test_every_line_fits_its_schema_and_images_follow_as_raw_bytes(tmp_path, sensors, kind):
    step = "note([frame, len(raw), sum(raw)]); say(head={'pan': count / 10}, message='AP8=')"
    team = write_program(tmp_path / "a", step, start="note(setup)", toml=f'input = "{kind}"')
    with Match(team, "idle", players=2, sensors=sensors, seat={"home1": simsoccer.CommandSeat()}) as match:
        sensed = [(match.sense()[1], match.step())[0] for _ in range(12)]
    setup, *frames = notes(team)
    jsonschema.validate(setup, messages.schema("setup"))
    assert (setup["type"], setup["protocol"], setup["number"]) == ("setup", 1, 2)
    validator = jsonschema.Draft202012Validator(messages.schema("sensors"))
    for (frame, count, total), truly in zip(frames, sensed, strict=True):
        validator.validate(frame)
        assert frame.keys() - {"type", "bytes", "listening", "beliefs"} == set(truly.__struct_fields__)
        assert frame["odometry"] == {
            "x": truly.odometry.x,
            "y": truly.odometry.y,
            "theta": truly.odometry.theta,
        }
        data = truly.image.data if sensors == "camera" else b""
        assert (count, total) == (len(data), sum(data))
        assert (frame["beliefs"] is None) == (kind == "sensors")
        assert (frame["truth"] is None) == (sensors != "truth")


def test_an_answer_moves_the_robot_and_reaches_its_team_and_its_inspector(tmp_path):
    step = (
        "note(frame['messages']); say(walk={'forward': 0.2}, head={'tilt': -0.3}, message='AP8=', "
        "motion=None, "
        "belief={'pose': {'x': 1, 'y': 2}, 'role': 'libero'}, trace=[{'skill': 'Run', 'why': 'late'}], "
        "insight={'values': [['mood', 3]]})"
    )
    with Match(team := write_program(tmp_path / "a", step), "idle", players=2) as match:
        match.inspected = {0}
        match.run(until=2)
    robot, command = match.frame.world.robots[0], match.frame.cycles[0].command
    assert (robot.forward, robot.tilt) == pytest.approx((0.2, -0.3))
    assert (match.frame.beliefs[0].pose.y, match.frame.beliefs[0].role) == (2, "libero")
    assert (command.trace[0].why, command.insight.values) == ("late", (("mood", 3),))
    assert [{"sender": 2, "data": "AP8="}] in notes(team)


def test_with_beliefs_it_is_told_of_a_whistle_in_the_sound(tmp_path):
    step = "note(frame['percepts']['whistle']); say()"
    team = write_program(tmp_path / "a", step, toml='input = "beliefs"')
    with Match(team, "idle", players=1, league="nao2025") as match, closing(Seats("inline", 5.0)) as seats:
        seats.begin(match.assignments[:1], load_league("nao2025"))
        for part in np.split(scene(1, (0.5, pea_whistle())), 20):
            seats.step([replace(match.sense()[0], sound=buffer(part))], [0])
    assert [level for level in notes(team) if level] == [pytest.approx(98, abs=1)]


def test_with_beliefs_it_gets_our_localization_and_its_team_mates_intentions(tmp_path):
    step = (
        "count == 240 and note([setup['number'], frame['beliefs']]); "
        "say(head={'pan': (count % 60 - 30) / 25}, intention={'role': 'r%d' % setup['number']})"
    )
    team = write_program(tmp_path / "a", step, toml='input = "beliefs"\nparameters.radio.interval = 0.1')
    with Match(team, "idle", players=2) as match:
        match.run(until=8.1)
    beliefs = dict(notes(team))[2]
    truly = match.frame.world.robots[1]
    assert (beliefs["pose"]["x"], beliefs["pose"]["y"]) == pytest.approx((truly.x, truly.y), abs=0.3)
    assert [(mate["number"], mate["role"]) for mate in beliefs["teammates"]] == [(1, "r1")]
    assert match.frame.beliefs[1].role == "r2"


def test_setup_carries_the_declared_parameters_as_another_file_changes_them(tmp_path):
    team = write_program(tmp_path / "a", start="note(setup['parameters'])", toml=DECLARED)
    (tmp_path / "quick.toml").write_text(
        'base = "a/team.toml"\n[parameters]\nspeed = 0.3\nkick.style = "hard"'
    )
    with Match(tmp_path / "quick.toml", "idle", players=1) as match:
        match.step()
    assert notes(team) == [{"speed": 0.3, "kick.style": "hard", "verbose": False}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('command = "./player"', "'command' is './player'. Give a list"),
        ("command = []", "'command' has 0 entries"),
        ('command = [""]', "'command' names no program"),
        ('command = ["a"]\nbase = "idle"', "'command' cannot stand beside 'base'"),
        ('input = "beliefs"', "'base' is missing"),
        ('command = ["a"]\ninput = "belief"', "Did you mean 'beliefs'"),
        ('command = ["a"]\nparameters.x = [1, 2]', "'parameters.x' is [1, 2]. Give a number"),
        ('command = ["a"]\nparameters.x = {value = 3, range = [0, 1]}', "parameter 'x' is 3"),
        ('command = ["a"]\nparameters.x = {value = 3, range = [4, 1]}', "the lower limit first"),
        ('command = ["a"]\nparameters.x = {default = 3, range = [0, 5]}', "unknown key in 'parameters.x'"),
        ('command = ["a"]\nparameters.x = nan', "parameter 'x' is nan"),
        ('command = ["a"]\nparameters."a b" = 1', "'a b' cannot be a parameter's name"),
        ('command = ["a"]\nparameters = {a = 1, "A.b" = 2}', "share a name"),
        ('command = ["a"]\ninput = "beliefs"\nparameters.ball.size = 1', "unknown parameter 'ball.size'"),
    ],
)
def test_a_wrong_team_file_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "team.toml").write_text(text)
    with pytest.raises(InputError) as refusal:
        load_team(tmp_path / "team.toml")
    assert "team.toml" in str(refusal.value)
    assert message in str(refusal.value)


KEYS = st.sampled_from([*messages.Answer.__struct_fields__, "pose", "x", "y", "forward", "angles", "values"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=4,
)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.binary(max_size=20) | st.dictionaries(KEYS, VALUES, max_size=2).map(lambda v: json.dumps(v).encode())
)
def test_a_line_is_an_answer_that_fits_the_schema_or_it_is_nonsense(line):
    try:
        messages.read_answer(line).command()
    except messages.NonsenseError:
        return
    jsonschema.Draft202012Validator(messages.schema("command")).validate(json.loads(line))


@pytest.mark.parametrize("name", ["setup", "sensors", "command"])
def test_the_published_schemas_are_todays(cli, name):
    published = Path(__file__).parents[2] / "docs" / "protocol" / f"{name}.schema.json"
    assert cli(f"program schema {name}").out == published.read_text(), "Write it again with that command."
