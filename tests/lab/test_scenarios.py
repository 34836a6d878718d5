"""The shipped scenarios, which test behaviour, and the scenario format itself."""

import json
import shlex
from pathlib import Path

import pytest

import simsoccer
from simsoccer.core.files import shipped_names
from simsoccer.recording.reader import Recording

IDLE = '[[robots]]\nside = "home"\nnumber = 2\nteam = "idle"\nposition = [-1, 1]\n'
SHOT = "seconds = 4\n[ball]\nposition = [2, 0]\nvelocity = [1.5, 0]\n"


@pytest.fixture
def run(tmp_path):
    def run(text, **options):
        (tmp_path / "case.toml").write_text(text)
        return simsoccer.run_scenario(tmp_path / "case.toml", **options)

    return run


@pytest.mark.parametrize("name", shipped_names("scenarios"))
def test_shipped(name):
    simsoccer.run_scenario(name, seeds=10).assert_passed()


@pytest.mark.parametrize(
    ("expectation", "passes"),
    [
        ('eventually = "goal"\nside = "home"', True),
        ('eventually = "goal"\nside = "away"', False),
        ('eventually = "goal"\nbefore = 0.3', False),
        ('eventually = "goal"\nafter = 1', False),
        ('eventually = "goal"\ny = [0.1, 0.4]', False),
        ('never = "goal"', False),
        ('never = "ball_out"', True),
        ('always = "goal"\nside = "home"', True),
        ('always = "goal"\nside = "away"', False),
        ('always = "in_region"\ny = [-0.1, 0.1]', True),
        ('always = "in_region"\nx = [1.9, 2.5]', False),
        ('always = "in_region"\nx = [1.9, 2.5]\nbefore = 0.2', True),
        ('never = "in_region"\nwho = "Home.2"\nx = [0, -2]', False),
        ('always = "in_region"\nwho = "home"\nx = [0, 2]\ncount = 0', True),
        ('eventually = "near_ball"\nwho = "home2"\nwithin = 1', False),
        ('eventually = "localized"\nwho = "home2"\nwithin = 9', False),
        ('always = "role"\nwho = "home2"\nrole = "keeper"', False),
    ],
)
def test_expectations(run, expectation, passes):
    assert run(f"{SHOT}{IDLE}[[expect]]\n{expectation}").passed is passes


def test_it_needs_no_robot_and_ends_early_only_when_an_eventually_is_met(run):
    assert run(SHOT).runs[0].sim_seconds == 4
    assert run(SHOT + '[[expect]]\neventually = "goal"').runs[0].sim_seconds < 1


def test_the_game_state_can_be_set(run):
    game = SHOT + "[game]\nhalf = 2\nscore = [3, 1]\n"
    assert run(game).runs[0].score == (3, 2)
    assert run(game + "seconds_left = 0.3").runs[0].winner == "home"


def test_ranges_are_drawn_for_each_seed_and_the_pass_rate_counts(run):
    text = SHOT.replace("[2, 0]", "[2, [0, 0.8]]") + '[[expect]]\neventually = "goal"'
    strict, lenient = run(text, seeds=12, seed=5), run("pass_rate = 0.2\n" + text, seeds=12, seed=5)
    assert [each.seed for each in strict.runs] == list(range(5, 17))
    assert 0.2 < strict.pass_rate == lenient.pass_rate < 0.8
    assert (strict.passed, lenient.passed) == (False, True)
    with pytest.raises(AssertionError, match=r"seed \d+, at 4.00 s: eventually goal was not met"):
        strict.assert_passed()


def test_interventions_act_at_their_time_and_a_ball_put_in_the_net_is_no_goal(run, tmp_path):
    result = run(
        f"seconds = 3\n{IDLE}"
        '[[interventions]]\ntime = 2\npenalize = "home2"\n'
        '[[interventions]]\ntime = 1\nmove = "home2"\nposition = [1, -1]\n'
        '[[interventions]]\ntime = 1\nmove = "ball"\nposition = [2.85, 0]\n',
        record=tmp_path / "r.mcap",
    ).runs[0]
    assert (result.interventions, result.score, result.stats["home"].penalties) == (3, (0, 0), {"pick_up": 1})
    with Recording(tmp_path / "r.mcap") as recording:
        assert [round(recording.frame_at(time).world.robots[0].x) for time in (1.0, 1.1)] == [-1, 1]


def test_a_cut_radio_is_silent_until_it_is_switched_on(run, tmp_path):
    (tmp_path / "ears.py").write_text(
        "from simsoccer import *\n"
        "class Ears(Agent):\n"
        "    def step(self, s):\n"
        "        role = 'hears' * bool(s.messages)\n"
        "        return Command(message=b'x', belief=Belief(Pose(0, 0), role=role))\n"
    )
    robots = IDLE.replace("idle", "ears.py")
    run(
        f"seconds = 3\n{robots}{robots.replace('2', '3').replace('-1', '1')}"
        '[[interventions]]\ntime = 0\nradio = "off"\n'
        '[[interventions]]\ntime = 2\nradio = "on"\nside = "home"\n'
        '[[expect]]\nnever = "role"\nwho = "home"\nrole = "hears"\nbefore = 2\n'
        '[[expect]]\neventually = "role"\nwho = "home"\nrole = "hears"\n'
    ).assert_passed()


def test_a_fault_fails_a_scenario_and_shows_its_traceback(run, tmp_path):
    (tmp_path / "bad.py").write_text(
        "import simsoccer\nclass Bad(simsoccer.Agent):\n    def step(self, s): 1 / 0\n"
    )
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        run(IDLE.replace("idle", "bad.py")).assert_passed()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("secnds = 3", "Did you mean 'seconds'"),
        ("seconds = -1", "'seconds' is -1"),
        ('league = "aibo206"', "in 'league'.*'aibo2006'"),
        ("[ball]\nposition = [1500, 0]", "'ball': 'position' is off the carpet. Give metres"),
        ("[ball]\nposition = [nan, 0]", "finite"),
        ("[ball]\nvelocity = [9, 0]", "top speed"),
        (IDLE + IDLE, r"robots\[2\].*listed twice"),
        (IDLE + IDLE.replace("2", "3"), "on top of home2"),
        (IDLE.replace("idle", "idel"), r"robots\[1\].team.*'idle'"),
        ('[[expect]]\neventually = "gaol"', r"expect\[1\].*'goal'"),
        ('[[expect]]\nside = "home"', "exactly one"),
        ('[[expect]]\nnever = "penalty"\ndetail = "pushin"', "pushing"),
        ('[[expect]]\nnever = "goal"\nwithin = 1', "'within' means nothing with 'goal'"),
        ('[[expect]]\nnever = "goal"\nafter = 99', "scenario is over"),
        (IDLE + '[[expect]]\nnever = "goal"\nby = "home3"', "'home2'"),
        (IDLE + '[[expect]]\nnever = "near_ball"\nwho = "home2"', "needs the key 'within'"),
        (IDLE + '[[interventions]]\ntime = 1\nmove = "home2"', "Add a 'position'"),
        ('[[interventions]]\ntime = 1\npenalize = "home2"', r"interventions\[1\].*unknown robot"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_mend(run, text, message):
    with pytest.raises(simsoccer.InputError, match=f"case.toml: .*{message}"):
        run(text)


def test_a_failure_prints_the_command_that_shows_it(cli, monkeypatch):
    Path("my case.toml").write_text(SHOT + '[[expect]]\nnever = "goal"')
    ran = cli("scenario --seeds 2 --seed 4 --noise 2", "my case.toml")
    assert ran.status == 1
    assert "seed 5, at 0.5" in ran.out
    command = shlex.split(ran.out.rpartition("watch it:")[2])
    assert command == [
        "simsoccer",
        "scenario",
        "my case.toml",
        "--noise",
        "2.0",
        "--seed",
        "5",
        "--view",
        "2d",
    ]

    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr("simsoccer.render.window.watch_live.__defaults__", (0.0,))
    (shown,) = json.loads(cli("", *command[1:], "--json").out)
    (unseen,) = json.loads(cli("", *command[1:-2], "--json").out)
    assert shown == unseen
    assert (shown["name"], shown["passed"], shown["runs"][0]["failure"]["seed"]) == ("my case", False, 5)
