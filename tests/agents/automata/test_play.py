"""Automata at play, and the team that they make."""

import re
from itertools import combinations, groupby
from pathlib import Path

import pytest
from msgspec import msgpack
from msgspec.structs import replace

import simsoccer
from simsoccer import AgentSetup, Pose, Sensors, Vec2
from simsoccer.agents.strategy.cover_positioning import CoverParams, CoverPositioning
from simsoccer.agents.teams.uppsala2004 import Uppsala2004, action, operator, predicate, timeout
from simsoccer.agents.teams.uppsala2004.database import encode_record
from simsoccer.agents.world.team import Report
from simsoccer.core.errors import InputError
from simsoccer.core.league_files import load_league
from simsoccer.core.params import overridden
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Message, Truth
from simsoccer.onboard.teams import load_team
from tests.agents.automata.strategies import write_strategy

LEAGUE, ROBOT = load_league("aibo2003"), load_robot("ers210")


class Wordy(Uppsala2004):
    @predicate
    def after(self, world, seconds):
        return world.time >= seconds

    @action
    def spin_until(self, world, seconds):
        return None if world.time >= seconds else self.find_ball.tick(world)

    @operator
    def xor(self, left, right):
        return left != right

    @timeout
    def own_number(self, world):
        return world.number


def visits(path, seconds, kind=Wordy):
    """Each active state, and the second in which it became so."""
    params = overridden(kind.Parameters(), {"strategy": str(path)})
    agent, seen = kind(AgentSetup(2, 4, LEAGUE, ROBOT, params, seed=0)), []
    for tick in range(4 * seconds):
        agent.step(Sensors(tick / 4, truth=Truth(Pose(0.0, 0.0), Vec2(1.0, 0.0), Vec2(0.0, 0.0), (), ())))
        seen.append((agent.strategy.roles["solo"].states[agent.insight().automata[0].active], tick / 4))
    return [next(run) for _, run in groupby(seen, key=lambda each: each[0])]


def test_time_outs_orders_and_a_teams_own_words(tmp_path):
    path = write_strategy(
        tmp_path / "s.xml",
        ("a", "b", "", "timeOut(1)"),
        ("b", "c", "time-outReached", "spinUntil(2)"),
        ("c", "d", "tacticDone", "stand(), timeOut(ownNumber)"),
        ("d", "e", "timeoutReached AND NOT false", ""),
        ("e", "f", "after(1) XOR !after(5)", ""),
    )
    assert visits(path, 6) == [("b", 0), ("c", 1), ("d", 2), ("e", 4), ("f", 5)]
    with pytest.raises(InputError, match="unknown action 'spinUntil'"):
        load_team(path)


def test_a_transition_without_a_guard_comes_last_and_committed_states_take_no_time(tmp_path):
    edges = [("a", "b", "", ""), ("b", "no", "", ""), ("b", "yes", "ballVisible", "gotoBall()")]
    assert visits(write_strategy(tmp_path / "s.xml", *edges, committed="ab"), 1) == [("yes", 0)]
    circle = write_strategy(tmp_path / "s.xml", ("a", "b", "", ""), ("b", "a", "", ""), committed="ab")
    assert visits(circle, 1)


def test_the_manuals_team_plays_its_own_words(tmp_path):
    manual = (Path(__file__).parents[3] / "docs/automata.md").read_text(encoding="utf-8")
    (tmp_path / "mine.py").write_text(*re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    write_strategy(tmp_path / "mine.xml", ("a", "b", "ballBeyond(9) XOR true", "spin(1), timeOut(patience)"))
    simsoccer.run_scenario(situation(tmp_path, "mine.py", [0, 0], seconds=1)).assert_passed()
    write_strategy(tmp_path / "mine.xml", ("a", "b", "ballBehind(1)", ""))
    with pytest.raises(InputError, match=r"'solo', transition a -> b.*Did you mean 'ballBeyond'"):
        load_team(tmp_path / "mine.py")


@pytest.mark.parametrize("most", [256, 40, 18])
def test_a_record_fits_the_radio(most):
    report = Report(3, Pose(1.0, -0.5, 2.0), "attacker", 4.0, Vec2(0.25, 0.5), 0.125, True, request=2)
    data = encode_record(report, most)
    heard = msgpack.decode(data, type=Report)
    assert len(data) <= most
    assert heard == report if most == 256 else heard.pose == report.pose


def situation(tmp_path, team, *robots, league="aibo2003", seconds=20, more=""):
    lines = [f"league = '{league}'\nseconds = {seconds}\nsensors = 'truth'\n[ball]\nposition = [0.7, 0.1]"]
    for number, place in enumerate(robots, 2):
        lines.append(f"[[robots]]\nside = 'home'\nnumber = {number}\nteam = '{team}'\nposition = {place}")
    (tmp_path / "situation.toml").write_text("\n".join([*lines, more]))
    return tmp_path / "situation.toml"


def role(who, name, after, before):
    return f"[[expect]]\neventually='role'\nwho='{who}'\nrole='{name}'\nafter={after}\nbefore={before}\n"


@pytest.mark.parametrize(
    ("base", "change"),
    [
        ("uppsala2004", ""),
        ("uppsala2004", "roles.method = 'unsw2006'\npositioning.method = 'austin2003'"),
        ("unsw2006", "roles.method = 'uppsala2004'\npositioning.method = 'uppsala2004'"),
    ],
)
def test_roles_are_shared_out_and_the_attacker_kicks(tmp_path, base, change):
    (tmp_path / "team.toml").write_text(f"base = '{base}'\n[parameters]\n{change}")
    roles = zip(("home2", "home3", "home4"), ("defender", "attacker", "supporter"), strict=True)
    more = "".join(role(*each, 3, 5) for each in roles) + "[[expect]]\neventually='kick'\nby='home3'"
    path = situation(tmp_path, "team.toml", [-1.3, 0], [-0.3, 0], [-0.8, -0.9], more=more)
    simsoccer.run_scenario(path).assert_passed()


def test_the_database_survives_a_robot_leaving_and_returning():
    agent = Uppsala2004(AgentSetup(2, 4, LEAGUE, ROBOT, Uppsala2004.Parameters(), seed=0))
    mate = Uppsala2004(AgentSetup(3, 4, LEAGUE, ROBOT, agent.params, seed=1))
    ball, roles, sent = Vec2(1.0, 0.0), [], 0
    for tick in range(12 * 25):
        time, off = tick / 25, 100 <= tick < 200
        senses = Sensors(time, truth=Truth(Pose(0.8, 0.0), ball, Vec2(0.0, 0.0), (), ()))
        data = mate.step(replace(senses, game=replace(senses.game, penalized=off))).message
        sent += data is not None
        own = replace(senses, truth=replace(senses.truth, pose=Pose(-1.0, 0.0)))
        roles.append(agent.step(replace(own, messages=(Message(3, data),) if data else ())).belief.role)
    assert [name for name, _ in groupby(roles)] == ["defender", "attacker", "defender"]
    assert sent == 8


@pytest.mark.parametrize(
    ("league", "seconds"), [("aibo1999", 90), ("aibo2003", 60), ("aibo2006", 30), ("nao2009", 120)]
)
def test_a_lone_robot_scores_in_every_league(tmp_path, league, seconds):
    more = "[[expect]]\neventually = 'goal'\nside = 'home'"
    path = situation(tmp_path, "uppsala2004", [0.2, 0.4], league=league, seconds=seconds, more=more)
    simsoccer.run_scenario(path).assert_passed()


def test_six_field_players_spread_out(tmp_path):
    places = [[-1.2 + 0.1 * number, -1.0 + 0.4 * number] for number in range(6)]
    more = role("home2", "supporter", 3, 4)
    simsoccer.run_scenario(situation(tmp_path, "uppsala2004", *places, more=more)).assert_passed()
    world = Uppsala2004(AgentSetup(2, 7, LEAGUE, ROBOT, Uppsala2004.Parameters(), seed=0)).world
    world.teammates = {number: Report(number, Pose(0.0, 0.0), "supporter") for number in range(2, 6)}
    spots = []
    for world.number in range(2, 6):
        spots.append(CoverPositioning(CoverParams()).places(world, Vec2(0.7, 0.1))["supporter"])
    assert min(a.distance_to(b) for a, b in combinations(spots, 2)) > 0.4
