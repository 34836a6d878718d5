"""The manual's examples, run as a reader would."""

import re
import sys
from pathlib import Path

import pytest

import simsoccer

ROOT = Path(__file__).parent.parent
# Later options overrule earlier ones, so these keep the examples short.
SHORTER = {
    "play": "--half 1 --players 1 --view none",
    "fork": "--seconds 1 --seeds 2",
    "compare": "--half 1 --players 1 --games 2 --workers 1",
    "tournament": "--half 1 --players 1 --games 2 --workers 1",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def test_the_tutorial(cli):
    Path("grabber.py").write_text(*blocks("tutorial.md", "python"))
    Path("turn.toml").write_text(*blocks("tutorial.md", "toml"))
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        words = line.removeprefix("simsoccer ")
        ran = cli(f"{words} {SHORTER.get(words.split()[0], '')}")
        assert ran.status == 0, ran
        assert "Fault" not in ran.out
    assert "grabber.py" in Path("league/report.html").read_text()


@pytest.mark.parametrize(
    "code",
    [
        code
        for code in blocks("writing-a-team.md", "python") + blocks("playmaker.md", "python")
        if "MyParams" not in code
    ],
)
def test_the_example_teams_play(code, tmp_path):
    (tmp_path / "team.py").write_text(code)
    result = simsoccer.play(tmp_path / "team.py", "idle", half=15, players=2, agents="inline")
    assert result.faults == []
    assert result.stats["home"].possession > 0


@pytest.mark.parametrize("code", blocks("snapshots.md", "python"))
def test_the_examples_of_stepping_run(code):
    exec(code, names := {})
    assert names.get("match", names.get("simulation")).frame.board.state in ("initial", "ready", "finished")


def test_the_example_program_plays_under_the_example_file(tmp_path):
    (tmp_path / "player").write_text(f"#!{sys.executable}\n{blocks('programs.md', 'python')[0]}")
    (tmp_path / "player").chmod(0o755)
    (tmp_path / "team.toml").write_text(*blocks("programs.md", "toml"))
    (run,) = simsoccer.run_scenario("empty-goal", team=tmp_path / "team.toml").runs
    assert run.faults == []
    assert run.stats["home"].possession > 0


def test_the_example_localizer_gives_the_team_its_pose(tmp_path):
    (tmp_path / "team.py").write_text(*blocks("localization.md", "python"))

    def pose_error(team, sensors):
        result = simsoccer.play(team, "idle", half=10, players=2, sensors=sensors, agents="inline")
        assert result.faults == []
        return result.stats["home"].pose_error

    assert pose_error(tmp_path / "team.py", "percepts") > 2 * pose_error("unsw2006", "percepts")
    assert pose_error(tmp_path / "team.py", "truth") < 0.02


def test_the_example_scenario_passes(tmp_path):
    (tmp_path / "example.toml").write_text(blocks("scenarios.md", "toml")[0])
    simsoccer.run_scenario(tmp_path / "example.toml", seeds=5).assert_passed()


def test_every_link_leads_to_a_file():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
