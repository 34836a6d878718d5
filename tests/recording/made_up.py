"""Made-up matches, for the tests of recordings and of the view."""

import random
from math import cos, sin

from simsoccer.core.command import Belief
from simsoccer.core.game import Event, Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league_files import load_league
from simsoccer.core.players import SIDES, Player
from simsoccer.core.robot_files import load_robot
from simsoccer.recording.writer import Recorder

GOAL_FRAME = 150
SECOND_HALF_FRAME = 200
PENALTY_FRAMES = range(50, 100)  # of the last robot


def make_header(players=4, teams=("unsw2006", "chaser"), league=None):
    robot = load_robot("ers7")
    return MatchHeader(
        teams=teams,
        league=league or load_league("aibo2006"),
        robots=(robot, robot),
        players=tuple(Player(side, number) for side in SIDES for number in range(1, players + 1)),
        seed=7,
        sensors="percepts",
        version="0.1.0",
    )


def make_frames(header, count, seed=0):
    """Robots that circle noisily, a penalty, a goal and a change of ends. The first robot has no belief."""
    noise = random.Random(seed).gauss
    robots = len(header.players)
    for number in range(count):
        time = number / 30
        penalties = tuple(
            "leaving" if index == robots - 1 and number in PENALTY_FRAMES else None for index in range(robots)
        )
        board = Scoreboard(
            state="playing",
            half=1 if number < SECOND_HALF_FRAME else 2,
            seconds_left=600 - number // 30 % 600,
            score=(int(number >= GOAL_FRAME), 0),
            kickoff="home",
            penalties=penalties,
            penalty_seconds=tuple(30 if penalty else 0 for penalty in penalties),
        )
        states = tuple(_robot(index, number, noise) for index in range(robots))
        beliefs = tuple(
            _belief(state, board.end(player.side), number, noise) if index else None
            for index, (player, state) in enumerate(zip(header.players, states, strict=True))
        )
        held = robots > 0 and number % 90 > 80
        ball = BallState(2 * sin(time / 2), sin(time), cos(time / 2), cos(time), 0 if held else None)
        world = WorldState(ball, states, *(((0,), 0, ((0, 1),)) if held else ()))
        events = ()
        if number == GOAL_FRAME:
            events = (Event(time, "kick", "home", "home2", "dive"), Event(time, "goal", "home", "home2"))
        elif number == SECOND_HALF_FRAME + 60:
            events = (Event(time, "ball_out", "away", "away1", "side_line", Vec2(1.0, 1.4)),)
        yield Frame(time, world, board, beliefs, events)


def _robot(index, number, noise):
    angle, kicking = number / 200 + index * 0.8, number % 100 < 20
    return RobotState(
        x=2.2 * cos(angle) + noise(0, 0.002),
        y=1.3 * sin(angle) + noise(0, 0.002),
        theta=wrap(angle + 1.6 + noise(0, 0.02)),
        forward=noise(0.3, 0.05),
        left=noise(0, 0.05),
        turn=noise(0, 0.5),
        pan=noise(0, 0.5),
        tilt=noise(-0.3, 0.1),
        motion="dive" if kicking else None,
        motion_time=number % 100 / 30 if kicking else 0.0,
        fallen=-1 if number % 400 > 380 else 0,
        left_paw=number % 7 == 0,
        right_paw=number % 11 == 0,
    )


def _belief(state, end, number, noise):
    pose = Pose(state.x + noise(0, 0.03), state.y + noise(0, 0.03), wrap(state.theta + noise(0, 0.03)))
    ball = Vec2(noise(0, 0.2), noise(0, 0.2)) if number % 60 < 50 else None
    role = "attacker" if number % 300 < 100 else "defender"
    return Belief(pose.for_end(end), abs(noise(0.1, 0.02)), abs(noise(0.1, 0.02)), ball, role)


def record(path, header, frames):
    with Recorder(path, header) as recorder:
        for frame in frames:
            recorder.write(frame)
    return path
