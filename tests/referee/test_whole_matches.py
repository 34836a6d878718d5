"""What must hold of any match, whatever the bodies do."""

from copy import deepcopy
from math import ceil, pi
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from simsoccer.core.senses import GameState
from simsoccer.referee.decisions import PLAY_ON
from simsoccer.referee.signals import game_states
from tests.referee.table import LEAGUE, RATE, RULES, Table, both_ways

QUICK = replace(
    LEAGUE,
    rules=replace(
        RULES,
        kickoff=replace(RULES.kickoff, ready_seconds=1, set_seconds=0.3),
        penalties=replace(RULES.penalties, removal_seconds=1.5, player_pushing_seconds=0.1, fallen_seconds=1),
        stuck=replace(RULES.stuck, local_seconds=1, global_seconds=1),
        shootout=replace(RULES.shootout, kicks=2, sudden_death_kicks=1, seconds=1),
    ),
)
HALF_SECONDS = 6
# Far more than any match below needs, yet it stops one that would never end.
TICK_LIMIT = 300 * RATE

squads = st.lists(st.integers(1, 7), unique=True, max_size=7)


def riot(table, generator):
    """One tick of nonsense: bodies jump about, in any state, and robots are taken off on request."""
    robots = sorted(table.index)
    if generator.random() < 0.1:
        holder = generator.choice(robots) if robots and generator.random() < 0.3 else None
        table.put_ball(generator.uniform(-3.2, 3.2), generator.gauss(0, 0.9), holder=holder)
    if not robots:
        return table.step()
    who, other = generator.choice(robots), generator.choice(robots)
    if generator.random() < 0.2 and table.penalty(who) is None:
        x, y = generator.uniform(-3.1, 3.1), generator.uniform(-2.0, 2.0)
        table.put(
            who,
            x,
            y,
            generator.uniform(-pi, pi),
            forward=generator.random(),
            fallen=int(generator.random() < 0.1),
        )
    ruling = table.step(
        touches={who, other} if generator.random() < 0.05 else (),
        contacts=[(who, other)] if who != other else (),
    )
    if generator.random() < 0.01:
        table.penalize(who, "fault" if generator.random() < 0.3 else "pick_up")
    return ruling


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(us=squads, them=squads, seed=st.integers(0, 10_000), beacons=st.booleans(), motionless=st.booleans())
def test_every_match_ends_with_a_winner_and_a_true_board(us, them, seed, beacons, motionless):
    league = QUICK if beacons else replace(QUICK, beacons=())
    table = Table(
        us=us, them=them, league=league, half_seconds=HALF_SECONDS, shootout=True, seed=seed, state="initial"
    )
    generator, played = Random(seed), 0
    for _ in range(TICK_LIMIT):
        before = table.board
        played += before.state == "playing" and before.shootout is None
        table.step() if motionless else riot(table, generator)
        board = table.board
        if board.shootout is None:
            assert board.seconds_left == ceil(board.half * HALF_SECONDS - played / RATE - 1e-9)
        outs = table.seen("ball_out")
        since_out = round((table.referee.time - outs[-1].time) * RATE) // RATE if outs else None
        assert board.seconds_since_out == since_out
        if table.referee.finished:
            break
    assert table.referee.winner is not None
    assert played == 2 * HALF_SECONDS * RATE
    scorers = [goal.side for goal in table.seen("goal")]
    assert table.board.score == (scorers.count("home"), scorers.count("away"))
    assert table.step().events == ()


def test_a_copy_of_the_referee_carries_on_identically():
    table, generator = Table(league=QUICK, half_seconds=HALF_SECONDS, shootout=True, seed=3), Random(3)
    for _ in range(100):
        riot(table, generator)
    events_so_far = len(table.events)
    copy = deepcopy((table, generator))
    for match, its_generator in (copy, (table, generator)):
        while not match.referee.finished:
            riot(match, its_generator)
    assert len(table.events) > events_so_far + 10
    assert (copy[0].events, copy[0].world) == (table.events, table.world)


def test_a_quiet_tick_makes_no_new_ruling_and_no_new_board():
    table = Table()
    boards = []
    for _ in range(3 * RATE):
        assert table.step() is PLAY_ON
        boards.append(table.board)
    assert len({id(board) for board in boards}) == len(set(boards)) == 4


@both_ways
def test_robots_are_told_the_board_from_their_own_side(side, half):
    table = Table(side, half, kickoff=side, score=(3, 1) if side == "home" else (1, 3))
    table.penalize("them2", "pick_up")
    table.roll((0.0, 1.7), (0.0, 1.9), by="us2")
    table.run(2)
    end = 1 if (side, half) in [("home", 1), ("away", 2)] else -1

    def told(who):
        index = table.index[who]
        return game_states(table.board, table.league.rules, table.players)[index]

    ours = GameState(
        "playing", half, 598, 3, 1, True, False, end, False, True, 2, "red" if side == "home" else "blue"
    )
    theirs = GameState(
        "playing", half, 598, 1, 3, False, False, -end, False, False, 2, "blue" if side == "home" else "red"
    )
    assert (told("us2"), told("them3")) == (ours, theirs)
    assert told("them2") == replace(theirs, penalized=True)


def test_robots_are_told_of_every_state_and_of_the_shootout():
    table = Table(league=QUICK, half_seconds=1, shootout=True, state="initial")
    heard = set()
    while not table.referee.finished:
        table.step()
        board = table.board
        for index, player in enumerate(table.players):
            told = game_states(board, table.league.rules, table.players)[index]
            assert (told.state, told.half, told.seconds_left) == (board.state, board.half, board.seconds_left)
            assert told.our_kickoff == (board.kickoff == player.side)
            heard.add((told.state, told.shootout, told.penalized))
    assert heard == {
        *((state, False, False) for state in ["initial", "ready", "set", "playing"]),
        *((state, True, off) for state in ["set", "playing", "finished"] for off in [True, False]),
    }
