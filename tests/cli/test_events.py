"""`events`, and `replay --highlights`."""

import json
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pytest

from simsoccer.core.game import Event
from simsoccer.render.highlights import highlights

GOAL_AND_PENALTY = """
seconds = 4
ball = { position = [2.4, 0], velocity = [1.5, 0] }
robots = [{ side = "home", number = 2, team = "idle", position = [0, 1] }]
interventions = [{ time = 2, penalize = "home2" }]
"""


@pytest.fixture
def events(cli):
    Path("s.toml").write_text(GOAL_AND_PENALTY)
    return json.loads(cli("scenario s.toml --record m.mcap --json").out)[0]["runs"][0]["events"]


def test_the_events_are_the_results(cli, events):
    assert json.loads(cli("events m.mcap --json").out) == events
    header, *rows = (line.split() for line in cli("events m.mcap").out.splitlines())
    assert [row[header.index("kind")] for row in rows] == [event["kind"] for event in events]
    assert rows[0][1:5] == ["1", "10:00", "goal", "home"]


def test_filters_narrow_them(cli, events):
    def kinds(filters):
        return [each["kind"] for each in json.loads(cli(f"events m.mcap --json {filters}").out)]

    assert kinds("--kind Goal,penalty") == kinds("--kind goal --kind penalty") == ["goal", "penalty"]
    assert kinds("--side away") == ["ready"]
    assert kinds("--robot home.2 --detail pick_up") == ["penalty"]
    assert kinds("--at 2 --until 2") == ["penalty", "intervention"]
    assert cli("events m.mcap --kind save")[:2] == (0, "")
    for bad, hint in {
        "--kind gaol": "'goal'",
        "--robot home3": "home2",
        "--at 3 --until 1": "no span",
    }.items():
        ran = cli(f"events m.mcap {bad}")
        assert (ran.status, hint in ran.err) == (2, True)


def test_highlights_are_a_video(cli, events):
    assert "1 goal," in cli("replay m.mcap --highlights h.mp4 --size 480x360 --fps 5").err
    _, *frames = imageio_ffmpeg.read_frames("h.mp4")
    assert len(frames) == np.ceil(5 * (events[0]["time"] + 2))
    assert "no goal" in cli("replay m.mcap --highlights h.gif --at 3 --size 480x360 --fps 2").err
    assert "--highlights h.avi" in cli("replay m.mcap --highlights h.avi").err


def test_each_goal_has_its_own_cut():
    goals = [Event(time, "goal", "home", "home2") for time in (3.0, 50.0, 53.0, 99.0)]
    shot = Event(70.0, "shot", "away", "away1")
    events = sorted([*goals, shot, Event(46.0, "kickoff", "away")], key=lambda event: event.time)
    subject, cuts = highlights(events, 0.0, 100.0)
    assert (subject, [cut[:2] for cut in cuts]) == ("goal", [(0, 5), (45, 51.5), (51.5, 55), (91, 100)])
    assert cuts[1].caption == "Goal 2 of 4: Red, by Red 2"
    assert highlights(events, 60.0, 90.0) == ("shot", [(62, 74, "Shot 1 of 1: Blue 1")])
    assert highlights([], 0.0, 90.0)[1][0][:2] == (85, 90)
