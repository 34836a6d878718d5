"""A team's copy plays as its source does, its output is not its code, and a run goes on from its folder."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import simsoccer
from simsoccer import InputError, RunError, compare, optimize, tournament
from simsoccer.lab import report, setup
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.optimize import products, run
from simsoccer.lab.tournament import campaign
from tests.lab.small import query, quick_options, table

TEAM = """
import json, os, sys
from pathlib import Path
from simsoccer import Agent, Command, Params, Walk, param
HERE = Path(__file__).parent
{top}

class Tuning(Params):
    turn: float = param(0.1, range=(0.0, 1.0), doc="To the left.")

class Mine(Agent):
    Parameters = Tuning
    def step(self, sensors):
        {step}
        return Command(Walk({speed}, 0.0, self.params.turn))
"""
LATE = 5  # s: after a trial's end, and before that of a match with longer halves


def team(speed="0.2", top="", step="pass"):
    return TEAM.format(top=top, step=step, speed=speed)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


@pytest.fixture
def options(tmp_path, monkeypatch, one_worker, runner):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "render_report", lambda title, *_, **__: f"<!DOCTYPE html>{title}")
    monkeypatch.setattr(products, "_report", lambda *_: "<!DOCTYPE html>")
    monkeypatch.setattr(run, "Runner", lambda workers, cluster: runner)
    Path("src").mkdir()
    return quick_options(tmp_path / "src")


FROM_A_LIST = 'float((HERE / json.loads((HERE / "which.json").read_text())).read_text())'
LAYOUTS = {
    "names in a file": {
        "src/a/team.py": team(FROM_A_LIST),
        "src/a/which.json": '"far/down/speed"',
        "src/a/far/down/speed": "0.3",
    },
    "data above it": {
        "src/a/team.py": team('float((HERE.parent / "common" / "speed").read_text())'),
        "src/common/speed": "0.3",
    },
    "a folder that it lists": {
        "src/a/team.py": team('sum(float(each.read_text()) for each in (HERE / "gaits").iterdir())'),
        "src/a/gaits/one": "0.1",
        "src/a/gaits/two": "0.2",
    },
    "a package": {
        "src/a/__init__.py": "",
        "src/a/team.py": team("legs.SPEED", "from .parts import legs"),
        "src/a/parts/legs.py": "from ..pace import SPEED",
        "src/a/pace.py": "SPEED = 0.3",
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_run_goes_on_from_its_folder_alone_and_plays_as_the_source_did(options, layout):
    write(LAYOUTS[layout])
    played = simsoccer.play("idle", "src/a/team.py", agents="inline", **options)
    tournament("src/a/team.py", "idle", games=1, out="out", **options)
    shutil.rmtree("src")
    shutil.move("out", "moved")
    cup = tournament(resume="moved", games=2)
    assert (cup.resumed, cup.trouble.example, played.faults) == (1, "", [])
    assert table(Path("moved"))[1]["digest"] == played.digest


def test_two_versions_with_the_same_names_each_play_their_own_code(options):
    top = 'sys.path.insert(0, str(HERE / "lib")); import tactics'
    for name, speed in ("old", 0.0), ("new", 0.3):
        write({f"{name}/team.py": team("tactics.SPEED", top), f"{name}/lib/tactics.py": f"SPEED = {speed}"})
        write({f"{name}.py": team(speed)})
    expected = simsoccer.play("old.py", "new.py", agents="inline", **options).digest
    tournament("old/team.py", "new/team.py", games=1, out="out", **options)
    assert table(Path("out"))[0]["digest"] == expected


@pytest.mark.parametrize(
    "step",
    [
        'open(HERE / "logs" / f"robot{self.setup.number}.txt", "a").write("x")',
        'np.save(HERE / "seen.npy", [os.urandom(1)[0]])',
        'note("events.csv")',
    ],
)
def test_what_a_team_writes_is_not_its_code(options, step):
    top = "import numpy as np\ndef note(name): open(HERE / name, 'a').write('x')"
    step = f"if sensors.time > {LATE}: {step}"
    write({"src/team.py": team(top=top, step=step), "src/logs/old.txt": ""})
    write({"src/team.toml": "base = 'team.py'"})
    for games in 1, 2:
        simsoccer.play("src/team.py", "idle", agents="inline", **options | {"half": 1.5})
        cup = tournament("src/team.toml", "idle", games=games, out="out", **options | {"half": 1.5})
    assert [path for path in Path("src").rglob("*.*") if path.stem in ("robot1", "seen", "events")]
    assert (cup.resumed, cup.matches, cup.trouble.example) == (1, 2, "")


def test_a_trial_leaves_what_a_team_has_learnt_as_it_was(options):
    step = 'if sensors.time == 0: (HERE / "n").write_text(str(int((HERE / "n").read_text()) + 1))'
    write({"src/team.py": team(step=step), "src/n": "7"})
    tournament("src/team.py", "idle", games=1, out="out", **options)
    assert [path.read_text() for path in Path().rglob("n")] == ["7", "7"]


def test_a_file_that_is_first_needed_in_mid_match_stops_the_run_until_it_is_listed(options):
    write(LAYOUTS["names in a file"] | {"src/a/team.py": team(f"{FROM_A_LIST} if sensors.time > 9 else 0")})
    options |= {"half": 5, "games": 1, "out": "src/a/out"}
    with pytest.raises(RunError, match=r"far/down/speed: .* not in the team's copy.*files = "):
        tournament("src/a/team.py", "idle", **options)
    assert table(Path("src/a/out")) == []
    write({"src/a/team.toml": "base = 'team.py'\nfiles = ['.']"})
    assert tournament("src/a/team.toml", "idle", **options).trouble.example == ""
    assert tournament("src/a/team.toml", "idle", **options).resumed == 1
    write({"src/a/far/down/speed": "0.31"})
    with pytest.raises(
        InputError, match=r"changed \(far/down/speed\).*`simsoccer tournament --resume src/a/out`"
    ):
        tournament("src/a/team.toml", "idle", **options)


@pytest.mark.parametrize(
    ("speed", "words"),
    [
        ('0.3 * (HERE / "GO".lower()).exists()', "its copy plays differently"),
        ('(HERE / "GO".lower()).stat().st_size / 10', r"(?s)its copy fails.*No such file.*'go'"),
    ],
)
def test_a_copy_that_does_not_play_as_its_source_is_refused_at_once(options, speed, words):
    write({"src/team.py": team(speed), "src/go": "yes"})
    with pytest.raises(InputError, match=words):
        tournament("src/team.py", "idle", out="out", **options)
    assert query(Path("out"), "SELECT * FROM matches") == []


def test_a_file_outside_the_copy_is_named_and_must_stay_as_it_was(options, capfd):
    write({"src/team.py": team(f"float(open({str(Path('speed').resolve())!r}).read())"), "speed": "0.3"})
    tournament("src/team.py", "idle", games=1, out="out", **options)
    assert "speed from outside its copy" in capfd.readouterr().err
    write({"speed": "0.1"})
    with pytest.raises(RunError, match="speed: is missing or has changed"):
        tournament(resume="out", games=2)


def test_a_module_and_its_helpers_on_the_import_path_belong_to_the_copy(options, monkeypatch):
    write({"src/one/a_club.py": team("a_gait.SPEED", "import a_gait"), "src/two/a_gait.py": "SPEED = 0.3"})
    for folder in "src/one", "src/two":
        monkeypatch.syspath_prepend(Path(folder).resolve())
    with monkeypatch.context() as patch:
        patch.setattr(campaign, "Runner", Runner)  # A worker takes the import path as it is at its start.
        tournament("a_club", "idle", games=1, out="out", workers=1, **options)
    shutil.rmtree("src")
    assert tournament(resume="out", games=2).trouble.example == ""


def test_resume_keeps_the_plan_and_refuses_what_would_not_mix(options, cli, monkeypatch):
    tournament("idle", "IDLE", games=3, hours=0, title="Cup", out="out", **options)
    found = json.loads(cli("tournament --resume out --json").out)
    assert (found["title"], found["matches"], found["finished"]) == ("Cup", 3, True)
    for line, words in {
        "tournament --resume out --half 3": "takes 'half' from out",
        "tournament idle chaser --resume out": "takes 'teams' from out",
        "tournament --resume src": "holds no results.sqlite",
        "optimize --resume out": "Run `simsoccer tournament --resume out`",
    }.items():
        ran = cli(line)
        assert (ran.status, words in ran.err) == (2, True), ran.err
    query(Path("out"), "UPDATE setup SET json = json_set(json, '$.engine', json('{}'))")
    Path("out/report.html").unlink()
    assert tournament(resume="out").matches == 3
    assert Path("out/report.html").exists()
    with pytest.raises(InputError, match="own code has changed"):
        tournament(resume="out", games=4)


def test_a_comparison_resumes_with_its_own_question(options):
    compare("idle", "IDLE", games=4, hours=0, out="out", **options)
    assert compare(resume="out").t_test.count == 2
    assert compare(resume="out", limit=6, gain=3).sequential.gain == 3
    assert compare(resume="out").pairs == 3


def test_a_folder_of_the_first_release_gives_its_report_and_takes_matches_of_its_own_simulator(options):
    shutil.copytree(Path(__file__).parents[1] / "promises/stored/1/tournament", "out")
    before = table(Path("out"))
    assert tournament(resume="out").planned == 2
    for now, row in zip(table(Path("out")), before, strict=True):
        assert now == dict.fromkeys(now, "") | row  # Later columns stay empty.
    engine = setup.engine_sources()
    agents = json.dumps({name: each for name, each in engine.items() if name.startswith("agents/")})
    places = "".join(
        f", '$.teams.\"{name}\".team.installed', json('{agents}')" for name in ("team.toml", "idle")
    )
    query(
        Path("out"),
        f"UPDATE setup SET json = json_set(json, '$.engine', json('{json.dumps(engine)}'){places})",
    )
    assert tournament(resume="out", games=3).matches == 3


def test_an_optimisation_belongs_to_its_copy(options):
    write(LAYOUTS["names in a file"])
    write({
        "src/rival.py": team(),
        "src/score.py": "def near(result, side): return int(result.digest[:2], 16)",
        "src/race.toml": "seconds = 0.5\nsensors = 'truth'\nleague = 'quick.toml'\n"
        "[[robots]]\nside = 'home'\nnumber = 1\nposition = [0.0, 0.0]\n"
        "[[robots]]\nside = 'away'\nnumber = 1\nposition = [1.0, 1.0]\nteam = 'rival.py'",
        "src/plan.toml": "team = 'a/team.py'\nparameters = ['turn']\nscenarios = ['race.toml']\ngames = 1\n"
        "objective = 'score.py:near'\npopulation = 4\nmatches = 8\nvalidation = 4",
    })  # fmt: skip
    unbroken = optimize("src/plan.toml", out="unbroken")
    tuned = simsoccer.play("unbroken/best.toml", "idle", agents="inline", **options).digest

    def interrupt(progress):
        if progress.done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        optimize("src/plan.toml", out="out", on_progress=interrupt)
    write({"src/rival.py": team("0.1")})
    with pytest.raises(InputError, match=r"rival\.py.*`simsoccer optimize --resume out`"):
        optimize("src/plan.toml", out="out")
    shutil.move("src", "gone")
    resumed = optimize(resume="out")
    assert (resumed.generations, resumed.validation) == (unbroken.generations, unbroken.validation)
    options["league"] = "gone/quick.toml"
    assert simsoccer.play("out/best.toml", "idle", agents="inline", **options).digest == tuned
    optimize(resume="out", matches=4)
    assert tomllib.loads(Path("out/best-8.toml").read_text())["parameters"] == unbroken.tuned
