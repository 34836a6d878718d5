"""The vector field of a behaviour."""

import json
from pathlib import Path

import pygame
import pytest

from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.match.behaviour import Situation, Survey
from simsoccer.onboard.teams import load_team
from simsoccer.onboard.watchdog import Watchdog

BALL = Vec2(1.0, 0.5)
TEAM = """
from simsoccer import *

class Mine(Agent):
    role = "alone"

    def step(self, sensors):
        print("chatter")
        if sensors.messages:
            self.role = f"heard {sensors.messages[0].sender}"
        belief = Belief(sensors.truth.pose, role=f"{self.role} {sensors.game.state}")
        return Command(Walk(0.0, 0.25), message=b"hello", belief=belief)
"""


def survey(team, teammates=()):
    situation = Situation(2, BALL, teammates, ())
    return Survey(load_team(team), load_league("aibo2006"), load_robot("ers7"), situation)


def reactions(team, teammates=()):
    with Watchdog(0) as watchdog:
        return list(survey(team, teammates).reactions(1.5, watchdog))


def test_a_chaser_heads_for_the_ball_and_plays_it_from_close_by():
    found = reactions("chaser")
    for each in found:
        if each.pose.distance_to(BALL) > 1:
            assert abs(wrap(each.velocity.angle - each.pose.position.angle_to(BALL))) < 0.5
    assert {each.pose.distance_to(BALL) < 0.3 for each in found if each.motion} == {True}


def test_the_role_depends_on_who_is_nearer_the_ball():
    found = reactions("unsw2006", (Vec2(-2.5, 0.0), Vec2(0.0, 0.5)))
    assert {each.role for each in found if each.pose.distance_to(BALL) < 0.3} == {"attacker"}
    assert "attacker" not in {each.role for each in found if each.pose.distance_to(BALL) > 2}


def test_any_team_gets_a_picture_its_radio_and_the_state(cli):
    Path("mine.py").write_text(TEAM)
    ran = cli(
        "field mine.py --state ready --teammate -2,0 --heading-deg 90 --spacing 2",
        "--out=f.png",
        "--size=640x480",
        "--json",
    )
    found = json.loads(ran.out)
    assert {each["role"] for each in found} == {"heard 1 ready"}
    assert all(each["velocity"] == pytest.approx([-0.25, 0.0]) for each in found)
    assert pygame.image.load("f.png").size == (640, 480)


def test_a_team_that_fails_is_reported_with_the_place(cli):
    Path("mine.py").write_text(TEAM.replace('print("chatter")', "1 / 0"))
    ran = cli("field mine.py --out f.png")
    assert (ran.status, Path("f.png").exists()) == (1, False)
    assert "with the player at" in ran.err
    assert "ZeroDivisionError" in ran.err


def test_another_kind_of_file_is_refused_before_the_team_runs(cli):
    Path("mine.py").write_text(TEAM)
    Path("f.png").write_text("notes")
    ran = cli("field mine.py --out f.png")
    assert (ran.status, "chatter" in ran.err, Path("f.png").read_text()) == (2, False, "notes")


@pytest.mark.parametrize(
    "option",
    ["--ball 9,0", "--ball nan,0", "--opponent 1", "--player 0", "--spacing 0", "--state set", "--out f.jpg",
     "--heading-deg inf"],
)  # fmt: skip
def test_bad_input_gets_one_message(cli, option):
    ran = cli(f"field idle {option}")
    assert (ran.status, ran.err.count("\n")) == (2, 1)
    assert option.split()[0] in ran.err
