"""What must hold of any match with set plays, whatever the bodies and the user do."""

from math import pi
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from simsoccer.core.game import IN_PLACE
from simsoccer.core.players import SIDES
from tests.referee.nao2025.table import CUP, FALLBACK, RATE, SHIELD, NaoTable, changed

NEXT_STATES = {
    "initial": {"standby", "ready"},  # The second is by a user's restart, as is any from standby or set.
    "standby": {"ready"},
    "ready": {"set", "initial"},
    "set": {"playing", "ready", "initial"},
    "playing": {"ready", "initial", "set"},
}
MOTIONS = [None] * 6 + ["squat", "dive_left", "forward_left", "get_up"]
squads = st.lists(st.integers(1, 7), unique=True, max_size=7)


def hurried(league):
    for table, values in {
        "standby": {"seconds": (0.5, 1.5)},
        "kickoff": {"ready_seconds": 1, "set_seconds": 0.3, "longest_set_seconds": 1.5},
        "set_plays": {"kickoff_seconds": 0.5, "free_kick_seconds": 1, "withdraw_seconds": 0.3,
                      "foul_distance": 4, "penalty_ready_seconds": 0.5, "penalty_kick_seconds": 1},
        "signals": {"ready_delay": 1, "playing_delay": 0.7, "goal_delay": 0.7},
        "penalties": {"removal_seconds": 1, "player_pushing_seconds": 0.03, "fallen_seconds": 1,
                      "holding_seconds": 0.2},
        "fouls": {"rise_seconds": 0.1, "in_set_seconds": 0.5, "motion_in_set_seconds": 0.5,
                  "inactive_seconds": 3},
        "stuck": {"local_seconds": 1, "global_seconds": 1},
        "shootout": {"seconds": 1},
    }.items():  # fmt: skip
        league = changed(league, table, **values)
    return replace(league, rules=replace(league.rules, mercy_goals=3), radio=replace(league.radio, budget=20))


def riot(table, random):
    """One tick of nonsense, in any state."""
    robots, referee = sorted(table.index), table.referee
    if random.random() < 0.05:
        holder = random.choice(robots) if robots and random.random() < 0.2 else None
        table.put_ball(random.uniform(-5.3, 5.3), random.gauss(0, 1.5), holder=holder)
        table.ball = replace(table.ball, vx=random.choice([0.0, 1.0]))
        if random.random() < 0.1:
            referee.ball_was_moved(table.ball.position)
    if not robots:
        table.step()
        return
    who, other = random.choice(robots), random.choice(robots)
    if random.random() < 0.2 and not table.penalty(who):
        x, y = random.uniform(-5.3, 5.3), random.uniform(-3.8, 3.8)
        state = {"forward": random.choice([0, 0.2]), "fallen": 2 * (random.random() < 0.1)}
        table.put(who, x, y, random.uniform(-pi, pi), motion=random.choice(MOTIONS), **state)
    if random.random() < 0.03:
        referee.count_message(table.index[who], 129 if random.random() < 0.02 else 128)
    touches = sorted({who, other}) if random.random() < 0.1 else ()
    kicker = who if touches and random.random() < 0.7 else None
    table.step(touches=touches, kicker=kicker, contacts=[(who, other)] if who != other else ())


def meddle(table, random):
    if table.index and random.random() < 0.005:
        table.penalize(random.choice(sorted(table.index)), random.choice(["fault", "pick_up", "pick_up"]))
    elif table.index and random.random() < 0.005:
        table.obey(table.referee.reinstate(random.randrange(len(table.index)), table.world))
    elif random.random() < 0.001:
        table.obey(table.referee.restart(random.choice(SIDES), table.world))


def check(table, before):
    board = table.board
    if board.state not in (before.state, "finished") and board.shootout is None:
        assert board.state in NEXT_STATES[before.state]
    if board.shootout is None and board.half == before.half:
        assert 0 <= board.seconds_left <= before.seconds_left
    if board.state in ("standby", "ready", "set") and board.shootout is None:
        assert board.set_play in ("kickoff", "penalty_kick")
    if board.state == "finished" or board.shootout is not None:
        assert board.set_play is None
    if board.announced is not None:
        shown = board.announced.state, board.state
        assert shown in {("standby", "ready"), ("set", "playing"), ("playing", "ready")}
    for penalty, seconds in zip(board.penalties, board.penalty_seconds, strict=True):
        timed = penalty not in (None, "fault", "waiting") and board.shootout is None
        assert (seconds > 0) == timed
    for robot, penalty in zip(table.robots, board.penalties, strict=True):
        assert penalty in (None, *IN_PLACE) or abs(robot.y) > 3.2
    assert min(board.messages_left) >= 0


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(us=squads, them=squads, seed=st.integers(0, 10_000), league=st.sampled_from([SHIELD, CUP, FALLBACK]))
def test_every_match_ends_with_a_winner_and_no_illegal_state(us, them, seed, league):
    random, keepers = Random(seed), (1 + seed % 7, 1 + seed % 3)
    league, dropped = hurried(league), [[], [], ["signals"], ["standby"], ["signals", "standby"]][seed % 5]
    league = replace(league, rules=replace(league.rules, **dict.fromkeys(dropped)))
    table = NaoTable(
        us=us, them=them, league=league, strict=True, half_seconds=12, shootout=True, seed=seed,
        state="initial", keepers=keepers,
    )  # fmt: skip
    for _ in range(200 * RATE):
        for act in (riot, meddle):
            before = table.board
            act(table, random)
            if table.board is not before:
                check(table, before)
        if table.referee.finished:
            break
    assert table.referee.winner is not None
    scorers, breached = (
        [goal.side for goal in table.seen("goal")],
        {e.side for e in table.seen("radio_breach")},
    )
    assert table.board.score == tuple(0 if side in breached else scorers.count(side) for side in SIDES)
    table.step()
    assert table.step().events == ()
