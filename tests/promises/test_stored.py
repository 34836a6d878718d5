"""Stored data keeps opening. The files under stored/ were made by a release, and are never changed."""

import csv
import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import simsoccer
from simsoccer.agents.vision.table import load_table
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.lab.optimize.ledger import Ledger
from simsoccer.lab.tournament.store import Store
from simsoccer.recording.reader import Recording

STORED = Path(__file__).with_name("stored") / "1"
FACTS = json.loads((STORED / "facts.json").read_text())


@pytest.fixture(autouse=True)
def _copy(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", FACTS["recordings"])
def test_a_recording_opens_whole(cli, name):
    facts = FACTS["recordings"][name]
    with Recording(name) as recording:
        frames = list(recording)
    last = frames[-1]
    assert len(frames) == facts["frames"]
    assert [event.kind for frame in frames for event in frame.events] == facts["events"]
    assert [last.world.ball.x, last.world.robots[0].theta] == pytest.approx(facts["last"], abs=1e-4)
    assert [len(posture.joints) for posture in last.world.postures] == facts["joints"]
    assert cli(f"replay {name} --at 1 --size 480x360 --snapshot a.png").status == 0
    assert cli(f"export {name} --csv a.csv").status == 0


def test_recorded_senses_open(cli):
    assert json.loads(cli("rerun senses.mcap --robot home.2 --json").out)["frames"] > 0


def test_a_tournaments_results_open_whole():
    with Store(Path("tournament"), writing=False) as store:
        games, setup, entry = list(store.games()), store.setup(), store.entry(1)
    with open("tournament/matches.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(games) == 2
    assert [game.result.digest for game in games] == [row["digest"] for row in rows]
    assert set(setup.teams) == {"team.toml", "idle"}
    assert entry.options.half == 2


def test_a_search_opens_whole():
    with Ledger(Path("search"), writing=False) as ledger:
        assert ledger.setup().options.half == 1
        assert len(list(ledger.select("SELECT * FROM matches"))) == FACTS["search_matches"]


@pytest.mark.parametrize(("kind", "folder"), [(Store, "tournament"), (Ledger, "search")])
def test_newer_results_are_refused(kind, folder):
    with closing(sqlite3.connect(Path(folder, kind.NAME))) as database:
        database.execute(f"PRAGMA user_version = {kind.VERSION + 1}")
    with pytest.raises(simsoccer.InputError, match="version"):
        kind(Path(folder), writing=False)


def test_a_colour_table_opens_whole():
    table = load_table("table.json")
    assert np.bincount(table.cells.ravel()).tolist() == FACTS["table_cells"]
    assert table.vignetting is not None


def test_users_files_open():
    robot, league = load_robot("robot.toml"), load_league("league.toml")
    assert (robot.walk.forward, robot.articulated.torque, league.field.length) == (0.41, 0.85, 5.4)
    assert simsoccer.run_scenario("scenario.toml").runs[0].faults == []
    for team in "team.toml", "search/best.toml", "automata.xml", "starter.py":
        options = {"league": "league.toml", "robots": ("robot.toml",) * 2, "half": 0.5, "agents": "inline"}
        assert simsoccer.play(team, "idle", players=2, **options).faults == []
