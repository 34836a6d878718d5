"""Whole matches with teams that misbehave."""

import json
import subprocess
import sys

import pytest

import simsoccer
from simsoccer.core.files import shipped_folder
from tests.onboard.guests import write_team


@pytest.fixture
def league(tmp_path):
    """With hardly any wait before a kick-off."""
    text = (shipped_folder("leagues") / "aibo2006.toml").read_text()
    path = tmp_path / "brisk.toml"
    path.write_text(text.replace("ready_seconds = 45", "ready_seconds = 1"))
    return path


def test_a_team_that_raises_hangs_exits_or_returns_nan_loses_those_robots_alike_in_both_modes(
    tmp_path, league
):
    home = """
        if sensors.time >= 4 + number / 2:
            if number == 1: raise ValueError("no plan")
            if number == 2: time.sleep(60)
    """
    away = """
        if sensors.time >= 5 + number / 2:
            if number == 1: sys.exit(3)
            if number == 2: return Command(Walk(float("nan")))
    """
    teams = write_team(tmp_path, home, name="reds"), write_team(tmp_path, away, name="blues")
    inline, processes = (
        simsoccer.play(*teams, league=league, players=2, half=3, timeout=0.5, agents=mode)
        for mode in ("inline", "processes")
    )
    for result in (inline, processes):
        assert result.events[-1].kind == "full_time"
        assert [(fault.robot, fault.time, fault.cause) for fault in result.faults] == [
            ("home1", 4.5, "raised"),
            ("home2", 5.0, "hung"),
            ("away1", 5.5, "exited"),
            ("away2", 6.0, "invalid_command"),
        ]
        raised, hung, _, invalid = result.faults
        assert raised.message == "ValueError: no plan"
        assert "reds.py" in raised.traceback
        assert "guard.py" not in raised.traceback
        assert "time.sleep(60)" in hung.traceback
        assert "walk.forward is nan" in invalid.message
    assert (inline.digest, inline.events) == (processes.digest, processes.events)


def test_a_match_outlasts_a_process_that_dies_or_is_stuck_in_compiled_code(tmp_path, league, monkeypatch):
    monkeypatch.setattr("simsoccer.match.processes._GRACE_SECONDS", 0.1)
    home = write_team(tmp_path, "if sensors.time >= 1: os._exit(7)", name="reds")
    away = write_team(tmp_path, "if sensors.time >= 2: sum(range(10**13))", name="blues")
    result = simsoccer.play(home, away, league=league, players=1, half=1, timeout=0.5, agents="processes")
    assert result.finished
    assert [(fault.robot, fault.time, fault.cause) for fault in result.faults] == [
        ("home1", 1.0, "exited"),
        ("away1", 2.0, "hung"),
    ]
    assert "status 7" in result.faults[0].message


@pytest.mark.parametrize("mode", ["inline", "processes"])
def test_printing_is_no_fault_and_leaves_the_json_valid(tmp_path, league, mode):
    chatter = "print('chatter'); os.write(1, b'raw chatter'); sys.__stdout__.write('buffered chatter')"
    team = write_team(tmp_path, f"if sensors.time == 1: {chatter}", top=chatter)
    options = ["--league", league, "--players", "1", "--half", "1", "--agents", mode, "--view", "none"]
    program = [sys.executable, "-c", "from simsoccer.cli.main import main; main()"]
    run = subprocess.run([*program, "play", team, "idle", *options, "--json"], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    assert json.loads(run.stdout)["faults"] == []
    assert run.stderr.count("raw chatter") == 3  # The check of the file, the robot's copy, and one step.
