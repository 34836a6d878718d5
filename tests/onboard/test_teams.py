import subprocess
import sys

import pytest

from simsoccer.core.errors import InputError
from simsoccer.onboard.teams import agent_class, builtin_teams, load_team, team_params
from tests.onboard.guests import write_team


def params_of(team):
    params = team_params(team, agent_class(team))
    return params.speed, params.turn


def test_a_built_in_team_loads_by_its_name():
    assert "idle" in builtin_teams()
    assert agent_class(load_team(" Idle ")).__name__ == "Idle"


@pytest.mark.parametrize("name", ["guest", "my team-2", "random"])
def test_a_python_file_is_a_team_whatever_its_name(tmp_path, name):
    write_team(tmp_path, top="import random; random.Random", name=name)
    assert params_of(load_team(f"{name}.py", beside=tmp_path)) == (0.2, 0.0)
    assert [path.name for path in tmp_path.iterdir()] == [f"{name}.py"]


def test_an_importable_module_is_a_team(tmp_path, monkeypatch):
    write_team(tmp_path, name="installed_guest")
    monkeypatch.syspath_prepend(tmp_path)
    assert params_of(load_team("installed_guest")) == (0.2, 0.0)
    assert "installed_guest" not in sys.modules


def test_a_file_is_read_afresh_with_the_modules_beside_it(tmp_path):
    path = write_team(tmp_path, top="import tactics; Agent = type('Base', (Agent,), {'plan': tactics.PLAN})")
    for plan in (1, 2):
        (tmp_path / "tactics.py").write_text(f"PLAN = {plan}")
        assert agent_class(load_team(path)).plan == plan
    assert not {"tactics", "guest"} & set(sys.modules)


def test_a_toml_file_overrules_its_base_which_lies_relative_to_it(tmp_path):
    (tmp_path / "teams").mkdir()
    write_team(tmp_path / "teams")
    (tmp_path / "teams/quick.toml").write_text('base = "guest.py"\n[parameters]\nspeed = 0.4\nturn = 0.5')
    (tmp_path / "calm.toml").write_text("base = 'teams\\quick.toml'\n[parameters]\nspeed = 0.2")
    assert params_of(load_team(tmp_path / "teams/quick.toml")) == (0.4, 0.5)
    assert params_of(load_team(tmp_path / "calm.toml")) == (0.2, 0.5)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("idel", "unknown team 'idel'. Did you mean 'idle'"),
        ("guest", "Did you mean 'guest.py'"),
        ("no.such.module", "unknown team"),
        ("", "unknown team"),
        ("gone.py", "gone.py: there is no such file"),
        ("json", "defines no agent"),
    ],
)
def test_an_unknown_team_gets_a_hint(tmp_path, name, message):
    write_team(tmp_path)
    with pytest.raises(InputError, match=message):
        load_team(name, beside=tmp_path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('base = "guest.py"\n[parameters]\nsped = 0.1', "Did you mean 'speed'"),
        ('base = "guest.py"\n[parameters]\nspeed = 2', "'speed' is 2. Give a number from 0 to 1"),
        ('bsae = "idle"', "Did you mean 'base'"),
        ('base = "idel"', "in 'base': unknown team 'idel'"),
        ('base = "team.toml"', "circle"),
        ('base = "teams\\new.py"', "single quotes"),
        ("base = idle", "not valid TOML"),
    ],
)
def test_a_mistake_in_a_toml_team_names_the_file(tmp_path, text, message):
    write_team(tmp_path)
    (tmp_path / "team.toml").write_text(text)
    with pytest.raises(InputError, match=f"team.toml: .*{message}"):
        load_team(tmp_path / "team.toml")


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ("1 / 0", "line 3: .*ZeroDivisionError"),
        ("def (", "line 3: .*SyntaxError"),
        ("import no_such_library", "line 3: .*Install that module"),
        ("sys.exit(0)", "line 3: .*__main__"),
        ("input()", "line 3: .*EOFError"),
        ("while True: time.sleep(0.001)", "line 3: still running"),
        ("class Other(Agent): step = None", r"several agents \(Other, Guest\)"),
        ("class AGENT(Agent): pass", "lacks the method 'step'"),
        ("AGENT = 3", "AGENT is 3"),
    ],
)
def test_a_file_that_does_not_load_is_bad_input(tmp_path, top, message):
    with pytest.raises(InputError, match=f"guest.py.*{message}"):
        load_team(write_team(tmp_path, top=top), timeout=0.03 if "while" in top else 5)


def test_a_robot_runs_without_the_simulator():
    code = (
        "import sys, simsoccer.onboard.child, simsoccer.onboard.teams as teams; teams.load_team('idle'); "
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    simulator = {"pymunk", "pygame", "simsoccer.physics", "simsoccer.sensors", "simsoccer.referee"}
    assert "simsoccer.agents.teams.idle" in loaded.split()
    assert not simulator & set(loaded.split())


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")]
)
def test_a_team_is_the_same_however_its_files_were_saved(tmp_path, encoding, newline):
    (tmp_path / "équipes").mkdir()
    code = write_team(tmp_path / "équipes", top="Agent = type('Base', (Agent,), {'motto': 'Allez, été'})")
    code.write_text(code.read_text("utf-8"), encoding, newline=newline)
    text = "  Base = ' équipes\\guest.py '\n[ PARAMETERS ]\nSpeed = 1  # für\n"
    (tmp_path / "team.toml").write_text(text, encoding, newline=newline)
    team = load_team(tmp_path / "team.toml")
    assert (params_of(team), agent_class(team).motto) == ((1.0, 0.0), "Allez, été")
