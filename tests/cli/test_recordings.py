"""`replay` and `export`."""

import subprocess
import sys

import pygame
import pytest
import typer
from typer.testing import CliRunner

from simsoccer.cli import recordings
from simsoccer.core.errors import InputError, RunError
from tests.recording.made_up import make_frames, make_header, record


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = make_header(players=1)
    record(tmp_path / "match.mcap", header, make_frames(header, 61))
    app = typer.Typer()
    app.command()(recordings.replay)
    app.command()(recordings.export)
    return lambda line: CliRunner().invoke(app, line, catch_exceptions=False)


def test_a_snapshot_has_the_size_asked_for(run):
    assert run("replay match.mcap --at 2 --snapshot goal.png --size 800x600").stdout == ""
    assert pygame.image.load("goal.png").size == (800, 600)


def test_export_reports_on_standard_error_and_mentions_a_cut(run, tmp_path):
    (tmp_path / "cut.mcap").write_bytes((tmp_path / "match.mcap").read_bytes()[:-10])
    result = run("export cut.mcap --csv match.csv")
    assert result.stdout == ""
    assert "cut short" in result.stderr
    assert "183 rows" in result.stderr
    assert len((tmp_path / "match.csv").read_text().splitlines()) == 184


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("replay missing.mcap", "no such file"),
        ("replay match.mcap --at 3", "from 0 to 2 seconds"),
        ("replay match.mcap --at nan", "from 0 to 2 seconds"),
        ("replay match.mcap --size big", "such as 1280x800"),
        ("replay match.mcap --size 10x10", "from 480x360"),
        ("replay match.mcap --snapshot team.py", "ends in .png"),
        ("replay match.mcap --snapshot nowhere/goal.png", "cannot be written"),
        ("export match.mcap --csv match.mcap", "left alone"),
    ],
)
def test_bad_input_says_how_to_mend_it(run, line, message):
    with pytest.raises(InputError, match=message):
        run(line)


def test_with_no_display_replay_points_to_snapshots(run, monkeypatch):
    monkeypatch.setattr("simsoccer.render.display.display_problem", lambda: "there is no display")
    with pytest.raises(RunError, match="--snapshot"):
        run("replay match.mcap")


def test_listing_the_commands_loads_nothing_heavy():
    code = "import sys, simsoccer.cli.recordings; assert not {'pygame', 'numpy', 'mcap'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
