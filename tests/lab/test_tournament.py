"""`tournament`, `compare`, and `replay` of a results folder."""

import json
import resource
import tempfile
from pathlib import Path

import pytest

from simsoccer.core.errors import InputError, RunError
from simsoccer.lab import report, setup
from simsoccer.lab.jobs import supervisor
from simsoccer.lab.tournament.run import tournament
from simsoccer.lab.tournament.store import Store
from tests.lab.small import (
    as_flags,
    query,
    quick_options,
    starts,
    table,
    without_privileges,
    write_gated_team,
)
from tests.onboard.guests import write_team

OUT = Path("out")


@pytest.fixture
def run(cli, tmp_path, one_worker, monkeypatch):
    """A command on quick matches. The page has tests of its own, and is slow to draw."""
    monkeypatch.setattr(report, "render_report", lambda title, *_, facts, **__: f"<!DOCTYPE html>{facts}")
    flags = " ".join(as_flags(quick_options(tmp_path) | {"league": "quick.toml"}))
    return lambda command, line: cli(f"{command} {flags} {line}")


def test_odd_names_stay_text_everywhere(cli, tmp_path, one_worker):
    names = ["<b>x</b>", "=1+1", "O'Neil \"[red]\", é'); DROP TABLE matches;--"]
    teams = ", ".join(f"{{name = {json.dumps(name)}, team = 'idle'}}" for name in names)
    Path("odd.toml").write_text(f"teams = [{teams}]\ngames = 2")
    ran = cli("tournament odd.toml", *as_flags(quick_options(tmp_path)))
    out = Path("results/odd")
    assert (ran.status, ran.err) == (0, "")
    assert names[0] in ran.out
    assert "[red]" in ran.out
    assert {home for (home,) in query(out, "SELECT home FROM matches")} == set(names)
    assert {row["home"] for row in table(out)} == {names[0], "'=1+1", names[2]}
    assert names[0] not in (out / "report.html").read_text(encoding="utf-8")


def test_more_games_extend_a_finished_tournament(run, tmp_path):
    write_gated_team(tmp_path)
    run("tournament", "gated.py --against idle --against IDLE --games 1 --out out")
    before = table(OUT)
    ran = run("tournament", "gated.py --against idle --against IDLE --games 4 --out out --json")
    assert json.loads(ran.out).items() >= {"finished": True, "matches": 8, "resumed": 2}.items()
    assert table(OUT)[:2] == before
    assert len(starts(tmp_path)) == 8
    assert query(OUT, "PRAGMA user_version") == [(2,)]


def test_no_match_starts_once_the_time_is_up(run):
    ran = run("tournament", "idle idle --games 4 --hours 0 --out out")
    assert "0 of 4 matches" in ran.out
    assert "The time ran out" in ran.out


@pytest.mark.parametrize(
    ("file", "old", "new", "flags", "words"),
    [
        ("pace.py", "0.2", "0.3", "", "the code of the team 'mine.toml' has changed (pace.py)"),
        ("mine.toml", "0.4", "0.5", "", "the parameter 'speed' was 0.4 and is now 0.5"),
        (
            "quick.toml",
            "loss = 0.05",
            "loss = 0.5",
            "",
            "the league or the robots have changed (league.toml)",
        ),
        ("pace.py", "", "", "--half 2", "the option 'half' was 1.0 and is now 2.0"),
        ("pace.py", "", "", "chaser", "'teams' was"),
    ],
)
def test_a_change_is_named_and_never_mixed_in(run, tmp_path, file, old, new, flags, words):
    write_gated_team(tmp_path)
    Path("mine.toml").write_text("base = 'gated.py'\nparameters.speed = 0.4")
    run("tournament", "mine.toml idle --games 1 --out out")
    Path(file).write_text(Path(file).read_text().replace(old, new))
    ran = run("tournament", f"mine.toml idle --games 2 --out out {flags}")
    assert ran.status == 2
    assert words in ran.err
    assert len(table(OUT)) == 1


def test_a_changed_simulator_is_named(run, monkeypatch):
    run("tournament", "idle idle --games 1 --out out")
    edited = setup.engine_sources() | {"physics/ball.py": "edited"}
    monkeypatch.setattr(setup, "engine_sources", lambda: edited)
    assert "own code has changed (physics/ball.py)" in run("tournament", "idle idle --out out").err


def test_results_still_open_after_the_code_has_changed(run, tmp_path, monkeypatch):
    write_gated_team(tmp_path)
    run("tournament", "gated.py idle --games 2 --out out")
    query(OUT, "UPDATE matches SET versions = json_set(versions, '$.simsoccer', 'ancient')")
    [(stored,)] = query(OUT, "SELECT home_hash FROM matches WHERE number = 1")
    monkeypatch.setattr(setup, "engine_sources", lambda: {"new.py": "new"})
    Path("pace.py").write_text("SPEED = 0")
    cup = tournament("gated.py", "idle", games=4, hours=0, out=OUT, **quick_options(tmp_path))
    assert [game.status for game in cup.games()] == ["played"] * 2
    assert all(word in (OUT / "report.html").read_text() for word in (stored, "simsoccer ancient"))
    assert run("tournament", "gated.py chaser --hours 0 --out out").status == 2


@pytest.mark.parametrize("name", ["report.html", "matches.csv"])
def test_somebody_elses_file_is_refused_before_any_match(run, name):
    OUT.mkdir()
    (OUT / name).write_text("<!DOCTYPE html>mine")
    ran = run("tournament", "idle idle --out out")
    assert (ran.status, "left alone" in ran.err) == (2, True)
    assert [path.read_text() for path in OUT.iterdir()] == ["<!DOCTYPE html>mine"]


def test_a_match_is_played_again_after_its_team_was_edited(run, cli, tmp_path):
    write_gated_team(tmp_path)
    run("tournament", "gated.py idle --games 2 --out out")
    Path("pace.py").write_text("SPEED = 0")
    Path("quick.toml").unlink()
    ran = cli("replay out --match 2 --view none --json --record again.mcap")
    assert json.loads(ran.out)["digest"] == table(OUT)[1]["digest"]
    assert Path("again.mcap").exists()
    assert "--match 3: is not in out" in cli("replay out --match 3").err
    assert "is not in out" in cli("replay out --match", 10**30).err
    assert "Choose one with --match" in cli("replay out").err
    query(OUT, "UPDATE matches SET result = json_set(result, '$.digest', 'other')")
    ran = cli("replay out --match 2 --view none")
    assert ran.status == 1
    assert "went differently" in ran.err
    next(OUT.rglob("pace.py")).write_text("SPEED = 0")
    assert "pace.py: is missing or was edited" in cli("replay out --match 2 --view none").err


def test_a_team_that_ends_its_process_costs_only_that_match(run, tmp_path):
    write_team(tmp_path, "os._exit(3)", name="quitter")
    write_team(tmp_path, "1 / 0", name="divider")
    ran = run("tournament", "idle --against quitter.py --against divider.py --games 1 --out out")
    assert ran.status == 0
    assert "1 crashed, 1 with a robot's fault" in ran.err
    rows = [(row["status"], row["faults"], row["error"]) for row in table(OUT)]
    assert rows == [("crashed", "", "its process exited with status 3"), ("played", "1", "")]
    [(traceback,)] = query(OUT, "SELECT result ->> '$.faults[0].traceback' FROM matches WHERE number = 2")
    assert 'File "divider.py"' in traceback


def test_trouble_is_shown_as_it_comes(run, tmp_path):
    said = run("tournament", f"{write_team(tmp_path, '1 / 0')} idle --games 2 --out out").err.splitlines()
    assert "Trouble. Match 1" in said[0]
    assert "ZeroDivisionError" in said[0]
    assert said[1].startswith("1 of 2 matches")
    assert "1 with a robot's fault" in said[1]


def test_a_robot_whose_disk_is_full_ends_the_run_and_is_not_stored(run, tmp_path, monkeypatch):
    monkeypatch.setattr(supervisor, "_ATTEMPTS", 1)
    write_team(tmp_path, f"if os.path.exists({str(tmp_path / 'full')!r}): raise OSError(28, 'No space')")
    run("tournament", "guest.py idle --games 1 --out out")
    Path("full").touch()
    with pytest.raises(RunError, match=r"No space.*not stored"):
        tournament(resume=OUT, games=2)
    Path("full").unlink()
    tournament(resume=OUT)
    assert [row["faults"] for row in table(OUT)] == ["0", "0"]


def test_a_drawn_knockout_tie_goes_to_a_shootout(run):
    line = "idle Idle IDLE --knockout --out out --json"
    cup = json.loads(run("tournament", line).out)
    semi, final = cup["ties"]
    assert {semi["winner"], semi["loser"]} == {"Idle", "IDLE"}
    assert {final["winner"], final["loser"]} == {"idle", semi["winner"]}
    decider = table(OUT)[-1]
    assert (final["by"], cup["champion"]) == ("shootout", decider[decider["winner"]])
    assert json.loads(run("tournament", line).out) == cup | {"resumed": 6}


def test_a_full_disk_is_an_error_and_keeps_what_finished(run, tmp_path):
    limits, options = resource.getrlimit(resource.RLIMIT_FSIZE), quick_options(tmp_path)

    def fill_disk(progress):
        if progress.done == 2:
            resource.setrlimit(resource.RLIMIT_FSIZE, ((OUT / "results.sqlite").stat().st_size, limits[1]))

    try:
        with pytest.raises(RunError, match=r"results\.sqlite: could not be written.*are kept"):
            tournament("idle", "idle", games=8, out=OUT, on_progress=fill_disk, **options)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    kept = len(table(OUT))
    assert 2 <= kept < 8
    assert tournament("idle", "idle", games=8, out=OUT, **options).resumed == kept


def test_a_read_only_folder_is_refused_for_writing():
    with without_privileges(), tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with Store(folder, writing=True):
            folder.chmod(0o555)
        for out in (folder, folder / "new"):
            with pytest.raises(InputError, match=r"cannot be written.*writable folder"):
                Store(out, writing=True)
        with Store(folder, writing=False) as store:
            assert list(store.games()) == []


def test_a_database_of_another_kind_is_left_alone(run, cli):
    run("tournament", "idle idle --games 1 --out out")
    query(OUT, "PRAGMA user_version = 99")
    for ran in (run("tournament", "idle idle --out out"), cli("replay out --match 1")):
        assert (ran.status, "written by a newer simsoccer" in ran.err) == (2, True)
    (OUT / "results.sqlite").write_text("notes " * 100)
    assert "is no database" in run("tournament", "idle idle --out out").err


def invent_goals(better):
    """Rewrite the stored matches, so that `better` leads each by 1 to 3 goals."""
    lead = "(1 + seed % 3)"
    score = f"json_array((home = '{better}') * {lead}, (away = '{better}') * {lead})"
    query(OUT, f"UPDATE matches SET result = json_set(result, '$.score', {score})")


def test_compare_advises_mending_a_failing_team_and_not_more_games(run, tmp_path):
    said = run("compare", f"{write_team(tmp_path, 'raise ValueError')} idle --games 2").out
    assert ("Undecided" in said, "Correct that" in said, "Raise --games" in said) == (True, True, False)


def test_a_file_is_no_results_folder(run):
    Path("out").write_text("precious")
    assert "out: is a file, not a folder" in run("tournament", "idle chaser --out out").err


def test_compare_stops_once_it_knows_and_resumes_to_the_same_answer(run):
    def compare(more=""):
        return json.loads(run("compare", f"idle IDLE --out out --json {more}").out)

    assert compare("--limit 4").items() >= {"verdict": "undecided", "pairs": 2}.items()
    equal = compare("--gain 2")
    assert (equal["verdict"], equal["pairs"], len(table(OUT))) == ("not_better", 20, 40)
    invent_goals("idle")
    assert compare("--gain 2")["verdict"] == "better"
    assert len(table(OUT)) == 40
    query(OUT, "UPDATE matches SET status = 'crashed', result = NULL WHERE number = 8")
    fixed = compare("--games 8")["t_test"]
    assert (fixed["count"], fixed["mean"], fixed["t"]) == (3, 2, pytest.approx(12**0.5))


@pytest.mark.parametrize(("better", "words"), [("idle", "idle is better"), ("IDLE", "it is worse")])
def test_compare_against_a_third_team(run, better, words):
    line = "idle IDLE --against Idle --games 12 --out out"
    assert "Undecided" in run("compare", line).out
    assert all("Idle" in (row["home"], row["away"]) for row in table(OUT))
    invent_goals(better)
    said = run("compare", line).out
    assert words in said
    assert "2.00 goals a game, over 6 pairs (24 games)" in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("tournament idle", "at least two"),
        ("tournament idle idle --workers 0", "'workers' is 0"),
        ("tournament idle idle --cluster nowhere://", "is no address"),
        ("compare idle chaser --games 3", "Give 4"),
        ("compare idle chaser --games 4 --gain 1", "'gain' means nothing with a fixed number"),
        ("tournament idle chaser --knockout --games 1002", "at most 1000"),
        ("compare idle chaser --gain 0", "'gain' is 0"),
    ],
)
def test_bad_arguments_get_one_message_and_leave_no_folder(cli, line, words):
    ran = cli(line)
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert words in ran.err
    assert not Path("results").exists()
