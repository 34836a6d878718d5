"""Teams at git revisions. Each version says which it is by what it counts."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import simsoccer
from simsoccer.core.errors import InputError
from simsoccer.lab.optimize import run
from simsoccer.onboard.teams import load_team
from tests.external.programs import write_program
from tests.lab.small import as_flags, quick_options
from tests.onboard.guests import write_team

DATA = "from pathlib import Path\nimport part\nDATA = Path(__file__).with_name('data.txt').read_text()"


def git(*words):
    settings = ["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "protocol.file.allow=always"]
    return subprocess.run(
        ["git", *settings, *words], check=True, capture_output=True, text=True
    ).stdout.strip()


def commit(folder="."):
    git("-C", folder, "add", "-A")
    git("-C", folder, "commit", "-m", "A version")
    return git("-C", folder, "rev-parse", "HEAD")


def write(version):
    write_team(Path(), f'self.trace.count("{version} " + part.NAME + " " + DATA)', top=DATA, name="mine")
    Path("part.py").write_text(f"NAME = '{version}'")
    Path("data.txt").write_text(version)


def said(team, **options):
    with simsoccer.Match(team, "idle", players=1, **options) as match:
        result = match.run(until=0.05)
    assert result.faults == []
    return " ".join(result.stats["home"].counts)


@pytest.fixture
def first(tmp_path, monkeypatch):
    """The first of two commits. The working tree holds a third version."""
    (repository := tmp_path / "our @ team").mkdir()
    monkeypatch.chdir(repository)
    git("init", "-b", "main")
    write("one")
    first = commit()
    write("two")
    commit()
    write("new")
    return first


def test_it_plays_the_commits_code_and_data_and_leaves_the_repository_alone(first, monkeypatch):
    def files():
        return {
            path: (path.read_bytes(), path.stat().st_mtime_ns) for path in here.rglob("*") if path.is_file()
        }

    here = Path.cwd()
    before = files()
    names = "mine.py@HEAD~1", f"mine.py@{first[:7]}", "mine.py@HEAD@{1}", "mine.py@@~1", "mine@main^"
    assert {said(name) for name in names} == {"one one one"}
    assert (said("mine.py@HEAD", agents="processes"), said("mine.py")) == ("two two two", "new new new")
    monkeypatch.chdir(here.parent)
    assert said(f"{here.name}/mine.py@HEAD~1") == "one one one"
    assert files() == before


def test_every_kind_of_team_has_revisions(first):
    Path("club").mkdir()
    Path("club/__init__.py").write_text("from mine import Guest as AGENT")
    Path("fast.toml").write_text(f"base = '{Path.cwd()}/mine.py'\nparameters.speed = 0.3")
    Path("older.toml").write_text("base = 'mine.py@HEAD~1'")
    Path("v@2.py").write_text(Path("mine.py").read_text())
    write_program(Path.cwd() / "p", 'say(counts={"program": 1})')
    Path("plan.xml").write_bytes(next(Path(simsoccer.__file__).parent.rglob("*.xml")).read_bytes())
    commit()
    assert said("v@2.py") == "new new new"
    git("rm", "-r", ".")
    commit()
    assert {said(f"{name}@HEAD~1") for name in ("club", "fast.toml", "v@2.py")} == {"new new new"}
    assert (said("older.toml@HEAD~1"), said("p/team.toml@HEAD~1")) == ("two two two", "program")
    assert load_team("plan.xml@HEAD~1").source == f"{Path.cwd()}/plan.xml@{git('rev-parse', 'HEAD~1')}"
    Path("based.toml").write_text(f"base = 'mine.py@{first}'")
    assert (said("based.toml"), load_team("based.toml").commit) == ("one one one", first)


def test_the_import_path_and_the_current_folder_lead_to_the_commit(first, monkeypatch, one_worker):
    Path("src").mkdir()
    Path("src/library.py").write_text("NAME = 'old'")
    write_team(Path(), "self.trace.count(library.NAME)", top="import library", name="user")
    write_team(Path(), "self.trace.count(open('data.txt').read())", name="reader")
    commit()
    Path("src/library.py").write_text("NAME = 'edited'")
    Path("data.txt").write_text("edited")
    monkeypatch.syspath_prepend(Path.cwd() / "src")
    monkeypatch.setitem(sys.modules, "library", __import__("library"))
    assert said("user.py@HEAD", timeout=0) == "old"  # inline, where it is imported already
    short = quick_options(Path.cwd().parent)
    simsoccer.compare("user.py@HEAD", "idle", games=2, out="../out", **short)
    assert [path.read_text() for path in Path("../out").rglob("library.py")] == ["NAME = 'old'"]
    with pytest.raises(InputError, match=r"data\.txt: differs from the commit"):
        simsoccer.compare("reader.py@HEAD", "idle", games=2, **short)
    assert (said("reader.py@HEAD"), said("reader.py")) == ("new", "edited")
    del sys.modules["library"]


def test_a_submodule_is_at_its_own_commit(first, tmp_path):
    git("init", inner := str(tmp_path / "inner"))
    Path(inner, "name.py").write_text("NAME = 'old'")
    commit(inner)
    git("submodule", "add", inner)
    write_team(Path(), "self.trace.count(NAME)", top="from inner.name import NAME", name="user")
    commit()
    Path("inner/name.py").write_text("NAME = 'edited'")
    assert said("user.py@HEAD") == "old"


def test_a_recording_names_the_commit(first, cli, monkeypatch, tmp_path):
    monkeypatch.chdir("our @ team")
    line = "play mine.py@HEAD~1 idle --agents inline --view none"
    assert (
        first[:10]
        in cli(f"{line} --record m.mcap --record-detail senses", *as_flags(quick_options(tmp_path))).err
    )
    with simsoccer.open_recording("m.mcap") as recording:
        assert recording.header.program_of(0).endswith(f"mine.py@{first}")
        assert recording.header.origin.commits == (first, None)
        assert "simsoccer-commit" not in repr(recording.header)
    assert cli("rerun m.mcap --robot home1").status == 0


def test_a_comparison_keeps_its_commit(first, one_worker, tmp_path):
    out, began, short = tmp_path / "out", git("rev-parse", "HEAD"), quick_options(tmp_path)
    simsoccer.compare("mine.py", "mine.py@HEAD", games=2, out=out, **short)
    simsoccer.compare("mine.py", "mine.py@HEAD", games=4, out=out, **short)
    commit()
    simsoccer.compare("mine.py", "mine.py@HEAD", games=6, out=out, **short)
    found = simsoccer.compare(resume=out, games=8)
    assert (found.games, found.commits) == (8, {"mine.py@HEAD": began})
    assert [list(each.counts) for each in found.own_figures] == [["new new new"], ["two two two"]]
    assert {path.read_text() for path in out.rglob("data.txt")} == {"new", "two"}
    assert began in (out / "report.html").read_text()


def test_an_optimisation_keeps_its_commit(first, runner, monkeypatch, tmp_path):
    monkeypatch.setattr(run, "Runner", lambda workers, cluster: runner)
    plan = {"team": "mine.py@HEAD~1", "parameters": ["speed"], "objective": "count:one one one"}
    plan |= {"population": 4, "matches": 8, "validation": 4, **quick_options(tmp_path)}
    Path("plan.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in plan.items()))
    simsoccer.optimize("plan.toml", out=tmp_path / "out")
    commit()
    found = simsoccer.optimize("plan.toml", out=tmp_path / "out", matches=16)
    assert found.generations[1].mean_score > 0
    assert (said(found.best), found.commits) == ("one one one", {"mine.py@HEAD~1": first})
    assert first in (tmp_path / "out/report.html").read_text()


def test_a_mistake_is_explained(first, tmp_path):
    Path("mine.py").write_text("import missing_library")
    commit()
    write_team(Path(), name="fresh")
    for name, message in {
        "mine.py@HEAD~9": "'HEAD~9' is no commit of",
        "mine.py@": "'' is no commit of",
        "mine.py@--all": "'--all' is no commit of",
        "fresh.py@HEAD": "has no fresh.py. Commit it",
        "v@3.py": r"v@3\.py: .*(no such|not exist|not found)",
        f"{write_team(tmp_path)}@HEAD": "in no git repository",
        "chaser@HEAD": "a built-in team has no revisions",
        "mine.py@HEAD": r"our @ team@\w{10}/mine.py, line 1",
    }.items():
        with pytest.raises(InputError, match=message):
            load_team(name)
