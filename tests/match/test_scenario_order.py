"""Ordered expectations, and a ball that is held from the start."""

import pytest

import simsoccer
from simsoccer.core.errors import InputError
from simsoccer.match.scenarios.capture import save_situation
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.match.scenarios.scenario import Scenario

SHOT = "seconds = 1\n[ball]\nposition = [2, 0]\nvelocity = [1.5, 0]\n"  # It is a goal after 0.6 s.
GOAL, EARLY = '"goal"', '"in_region"\nx = [2.05, 2.3]'
HELD = '[ball]\nheld_by = "home2"\n'


def robot(number=2, position="[[-1, 1], 1]", heading="[-180, 180]", team="idle"):
    keys = f'side = "home"\nnumber = {number}\nteam = "{team}"\nposition = {position}'
    return f"[[robots]]\n{keys}\nheading_deg = {heading}\n"


def steps(first, *later):
    return f"[[expect]]\neventually = {first}\n" + "".join(f"[[expect]]\nthen = {each}\n" for each in later)


@pytest.fixture
def file(tmp_path):
    def file(text):
        (tmp_path / "case.toml").write_text(text)
        return tmp_path / "case.toml"

    return file


@pytest.mark.parametrize(
    ("expected", "why"),
    [
        (steps(EARLY, GOAL), None),
        (steps(GOAL, EARLY), "was not met by the end; its turn came at 0."),
        (steps(GOAL, GOAL), "was not met by the end"),
        (steps(GOAL, '"ready"'), None),  # in one tick
        (steps('"ready"', GOAL), "was not met by the end"),
        (steps(EARLY, GOAL + "\nbefore = 0.1"), "was not met in time"),
        (steps('"in_region"\nx = [2.6, 3]', GOAL + "\nbefore = 0.3"), None),
        (steps('"in_region"\nx = [2.6, 3]', GOAL + "\nafter = 0.3"), "was not met by the end"),
        (steps(GOAL) + steps(EARLY, GOAL), None),
        (steps(EARLY) + '[[expect]]\nnever = "ball_out"\n[[expect]]\nthen = "goal"', None),
    ],
)
def test_then_waits_its_turn(file, expected, why):
    failures = simsoccer.run_scenario(file(SHOT + expected)).failures
    assert [each.why[: len(why or "")] for each in failures] == ([] if why is None else [why])


def test_a_snapshot_knows_whose_turn_it_is(file):
    match, judge = start_scenario(Scenario(file(SHOT + steps(GOAL, EARLY))), 0)
    with match:
        saved, first = match.snapshot(), (match.run(), judge.failure)
        match.restore(saved)
        assert (match.run(), judge.failure) == first


@pytest.mark.parametrize("physics", ["planar", "articulated"])
@pytest.mark.parametrize("league", ["aibo2006", "aibo2003"])
def test_a_held_ball_stays_held_and_was_not_grabbed(file, league, physics):
    scenario = Scenario(file(f'league = "{league}"\nphysics = "{physics}"\n{HELD}{robot()}'))
    for seed in range(2):
        with start_scenario(scenario, seed)[0] as match:
            assert match.sense()[0].chin
            assert {match.step().world.ball.holder for _ in range(30)} == {0}
            assert match.result().events == []


def test_a_team_shoots_the_ball_that_it_holds(file):
    text = HELD + robot(2, "[1.7, 0]", "0", "unsw2006") + steps('"kick"', GOAL)
    simsoccer.run_scenario(file(f"seconds = 15\n{text}"), seeds=2).assert_passed()


def test_a_saved_situation_keeps_the_ball_held(file, tmp_path):
    with start_scenario(Scenario(file(HELD + robot())), 0)[0] as match:
        assert Scenario(save_situation(match.header, match.step(), tmp_path)).start(0).holder == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[expect]]\nnever = "goal"\n[[expect]]\nthen = "goal"', "nothing to follow"),
        (f'league = "nao2025"\n{HELD}{robot()}', "home2 cannot hold a ball, as the robot nao6 has no grab"),
        (HELD + robot(3), "unknown robot in 'held_by'"),
        (f"{HELD}position = [1, 0]\n{robot()}", "Remove 'position' or 'held_by'"),
        (f'[game]\nstate = "ready"\n{HELD}{robot()}', "only in open play"),
        (HELD + robot(2, "[0, 0]", "0") + robot(3, "[0.22, 0]", "90"), "no room for it in front of home2"),
    ],
)
def test_a_mistake_is_refused(file, text, message):
    with pytest.raises(InputError, match=f"case.toml: .*{message}"):
        Scenario(file(text))
