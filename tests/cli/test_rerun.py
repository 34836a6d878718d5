import json
from pathlib import Path

import pytest

from tests.onboard.guests import write_team

PLAY = "play unsw2006 chaser --half 3 --players 2 --agents inline --view none --record m.mcap"


def test_unchanged_code_gives_no_difference_and_a_changed_parameter_the_first_one(cli):
    cli(f"{PLAY} --record-detail senses")
    same = cli("rerun m.mcap --robot away.2 --json")
    assert (same.status, json.loads(same.out)["difference"]) == (0, None)
    assert json.loads(same.out)["frames"] > 500

    Path("deep.toml").write_text('base = "unsw2006"\n[parameters]\nkeeper.depth = 0.5')
    assert cli("rerun m.mcap --robot home2 --team deep.toml").status == 0
    found = json.loads(cli("rerun m.mcap --robot home1 --team deep.toml --json").out)["difference"]
    result = json.loads(cli(f"{PLAY} --record-detail senses --json").out)
    whistle = next(event["time"] for event in result["events"] if event["kind"] == "kickoff")
    assert (found["time"], found["fields"]) == (pytest.approx(whistle + 1 / 30), ["walk"])
    words = cli("rerun m.mcap --robot home1 --team deep.toml")
    assert (words.status, words.out.count("- Keeper: ")) == (1, 2)


def test_a_camera_match_needs_its_images(cli):
    Path("look.toml").write_text(
        'sensors = "camera"\nseconds = 2\n[[robots]]\nside = "home"\nnumber = 2\nposition = [-1, 0]'
    )
    cli("scenario look.toml --record m.mcap --record-detail images")
    assert "all 60 frames" in cli("rerun m.mcap --robot home2").out
    assert cli("vision frames m.mcap --every 1.5")[1:] == ("2 frames are in m-frames\n", "")
    assert "held 2 of these names already" in cli("vision frames m.mcap --every 1.5").err
    cli("scenario look.toml --record m.mcap --record-detail senses")
    assert "--record-detail images" in cli("rerun m.mcap --robot home2").err


def test_the_debugger_stops_at_the_step_that_differs(cli, monkeypatch):
    stops = []
    monkeypatch.setattr("pdb.runcall", lambda step, sensors: stops.append((step.__name__, sensors.time)))
    cli(f"{PLAY} --record-detail senses --record-robot home2")
    cli("rerun m.mcap --robot home2 --team idle --debug")
    assert stops == [("step", 0.0)]


def test_a_recording_without_senses_says_how_to_make_one(cli):
    cli(PLAY)
    ran = cli("rerun m.mcap --robot home2")
    assert (ran.status, "--record-detail senses" in ran.err) == (2, True)
    assert "'home2'" in cli("rerun m.mcap --robot hom2").err


def test_all_differences_are_listed_in_spans_and_at_chooses_a_moment(cli, monkeypatch):
    write_team(Path())
    Path("s.toml").write_text(
        'seconds = 6\nrobots = [{ side = "home", number = 2, team = "guest.py", position = [-1, 0] }]'
    )
    cli("scenario s.toml --record m.mcap --record-detail senses")
    write_team(Path(), "if round(30 * sensors.time) in (29, 30, 44, 119): return Command()")
    found = json.loads(cli("rerun m.mcap --robot home2 --json").out)
    spans = [(each["start"], each["end"], each["fields"]) for each in found["differences"]]
    assert spans == [(1, 1.5, {"walk": 3}), (4, 4, {"walk": 1})]
    assert (found["frames"], found["compared"], found["difference"]["frame"]) == (29, 180, 30)
    later = json.loads(cli("rerun m.mcap --robot home2 --at 2 --json").out)
    assert (later["moment"]["time"], later["moment"]["fields"], later["difference"]["time"]) == (2, [], 4)

    stops = []
    monkeypatch.setattr("pdb.runcall", lambda step, sensors: stops.append(sensors.time))
    assert cli("rerun m.mcap --robot home2 --at 5 --debug").status == 0
    assert stops == [pytest.approx(5 - 1 / 30)]
    assert cli("rerun m.mcap --robot home2 --at 7").status == 2
    write_team(Path(), "assert sensors.time < 1, 'broken'")
    ran = cli("rerun m.mcap --robot home2 --at 3")
    assert (ran.status, "ends the comparison: AssertionError: broken" in ran.out) == (1, True)


def test_an_agent_is_told_its_start_as_it_was_then(cli):
    write_team(Path(), "return Command(Walk(0.1, 0.0, self.setup.start.y))")
    Path("s.toml").write_text(
        'league = "nao2025"\nseconds = 0.1\nsensors = "truth"\n'
        'robots = [{ side = "away", number = 2, team = "guest.py", position = [1, [0.1, 0.5]] }]'
    )
    assert cli("scenario s.toml --record m.mcap --record-detail senses").status == 0
    assert cli("rerun m.mcap --robot away2").status == 0
