"""The packets of today's league and of its successor, and the radio under a budget."""

from contextlib import ExitStack, closing, suppress
from itertools import product
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from simsoccer import Command, InputError, Vec2
from simsoccer.core.controller import told_penalty
from simsoccer.core.game import Event, Penalty
from simsoccer.core.league_files import load_league
from simsoccer.core.players import SIDES, Player
from simsoccer.core.senses import GameState, Message, Sensors, SetPlay
from simsoccer.hal.datagrams import Datagrams
from simsoccer.hal.gamecontroller import codes
from simsoccer.hal.gamecontroller.announcer import Announcer, check_version, control_of
from simsoccer.hal.gamecontroller.listener import game_state
from simsoccer.hal.gamecontroller.packets import read_control, write_control
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.radio import Budget, Radio, as_agents_see
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.referee.signals import game_states
from simsoccer.simulation.interventions import MoveBall, Penalize
from simsoccer.tools.robots.field import FieldNetwork, FieldOptions
from tests.hal.wire import compare
from tests.lab.small import wait_for
from tests.onboard.guests import LEAGUE

TODAY, ME, HERE = load_league("nao2025"), Player("home", 2), ("127.0.0.1", 0)
# A corner kick, and nobody is told whose. Team 5 is yellow, its keeper is 3, and its player 2 has pushed.
# Player 3 of team 9 has moved in set. From version 19 on, play is stopped.
PACKETS = {
    18: "52476d65 12 07 03 00 00 00 03 03 01 ff 2c01 1b00"
    + ("09 03 05 01 01 00 0000 b004" + "0000 0000 0309" + "0e00" * 17)
    + ("05 02 09 03 03 00 0000 6400" + "0000 0237 0000" + "0e00" * 17),
    19: "52476d65 13 07 03 00 01 00 03 06 01 ff 2c01 1b00"
    + ("09 03 05 01 01 00 0000 b004" + "00000000 00000000 02090000" + "0b000000" * 17)
    + ("05 02 09 03 03 00 0000 6400" + "00000000 09370000 00000000" + "0b000000" * 17),
    20: "52476d65 14 07 03 00 01 00 03 06 01 ff 2c01 1b00"
    + ("09 03 05 01 01 00 0000 b004" + "000000 000000 020900" + "0d0000" * 17)
    + ("05 02 09 03 03 00 0000 6400" + "000000 0a3700 000000" + "0d0000" * 17),
}


def heard(version, changes={}, league=TODAY):  # noqa: B006
    """`changes` has bytes by their offset."""
    packet = bytes(changes.get(*each) for each in enumerate(bytes.fromhex(PACKETS[version])))
    return game_state(read_control(packet), 5, ME, league)


@pytest.mark.parametrize(("version", "size"), [(18, 118), (19, 198), (20, 158)])
def test_a_set_play_is_read_and_written(version, size):
    packet = bytes.fromhex(PACKETS[version])
    assert (len(packet), write_control(read_control(packet))) == (size, packet)
    assert heard(version) == GameState(
        "playing", 1, 300, 3, 1, our_kickoff=False, penalized=True, end=-1, uniform="yellow", keeper=3,
        set_play="corner_kick", secondary_seconds=27, penalty="player_pushing", penalty_seconds=55,
        our_penalized=(2,), their_penalized=(3,), messages_left=100, stopped=version > 18,
    )  # fmt: skip


def test_each_version_numbers_its_set_plays():
    spl = ["goal_kick", "pushing_free_kick", "corner_kick", "kick_in", "penalty_kick"]
    assert [heard(18, {11: code}).set_play for code in range(1, 6)] == spl
    later = ["pushing_free_kick", "pushing_free_kick", "penalty_kick", "kick_in", "goal_kick", "corner_kick"]
    for version in 19, 20:
        assert [heard(version, {11: code}).set_play for code in range(1, 7)] == later
    assert [heard(18, {13: team}).kicking for team in (5, 9)] == ["us", "them"]
    assert not heard(18, {8: 1}).stopped  # That is the competition's type.
    for version, changes in (18, {11: 6}), (19, {10: 5}):
        with pytest.raises(WireError, match="unknown"):
            heard(version, changes)


def test_each_version_numbers_its_penalties():
    for penalty in get_args(Penalty):
        assert codes.penalty_of(codes.penalty_code(penalty, 18), 18) == told_penalty(penalty)
    wanted = {
        "ball_holding": (1, 6, 7), "playing_with_arms": (1, 8, 9), "player_pushing": (2, 9, 10),
        "motion_in_set": (3, 2, 2), "fallen": (4, 4, 5), "illegal_position": (5, 1, 1), "leaving": (6, 7, 8),
        "pick_up": (7, 5, 6), "local_game_stuck": (8, 3, 4), "illegal_position_in_set": (9, 1, 1),
        "stance": (10, 4, 5), "motion_in_standby": (11, 2, 2), "waiting": (14, 11, 13),
    }  # fmt: skip
    assert {name: tuple(codes.penalty_code(name, each) for each in (18, 19, 20)) for name in wanted} == wanted
    assert heard(18, {80: 15}).penalty == "pick_up"  # a manual one


def test_a_substitute_that_came_on_is_a_player():
    assert heard(18, {84: 5}).our_penalized == (2, 4)


def test_an_old_league_gets_what_its_teams_know():
    game = heard(18, {10: 5, 19: 1}, LEAGUE)  # in standby, against red
    assert (game.state, game.stopped, game.uniform) == ("initial", True, "blue")
    assert (game.set_play, game.messages_left) == (None, None)
    assert heard(18, {10: 5}).state == "standby"


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.sampled_from(list(PACKETS)), st.dictionaries(st.integers(4, 120), st.integers(0, 255), max_size=4))
def test_a_damaged_packet_is_read_or_refused(version, changes):
    with suppress(WireError):
        game = heard(version, changes)
        assert min(game.seconds_left, game.secondary_seconds, game.our_score) >= 0
        assert game.penalized == (game.penalty is not None)


def test_old_versions_refuse_what_they_cannot_carry():
    check_version(6, LEAGUE, (1, 1))
    for league, keepers, what in (TODAY, (1, 1), "set plays"), (LEAGUE, (1, 2), "keeper"):
        with pytest.raises(InputError, match=what):
            check_version(7, league, keepers)


@pytest.fixture
def brisk(tmp_path):
    """Today's league, with less waiting."""
    (tmp_path / "brisk.toml").write_text(
        'base = "nao2025"\nname = "brisk"\n'
        "rules.standby.seconds = [1, 1]\nrules.kickoff.ready_seconds = 2\nrules.kickoff.set_seconds = 1\n"
        "rules.kickoff.longest_set_seconds = 2\nrules.signals.playing_delay = 1\n"
        "rules.set_plays.kickoff_seconds = 2\n"
        "rules.shootout = { kicks = 1, sudden_death_kicks = 0, seconds = 1 }\n"
    )
    return str(tmp_path / "brisk.toml")


@pytest.mark.parametrize("players", [5, 7])
def test_a_driver_hears_what_simulated_robots_are_told(players, brisk):
    options = MatchOptions(
        league=brisk, players=players, half=8, sensors="truth", shootout=True, keepers=(3, 2), agents="inline"
    )
    with Match("idle", "idle", options) as match:

        def disturb(frame):
            for event in frame.events:
                if event.kind == "ball_free":
                    match.intervene(MoveBall(Vec2(0.0, 2.9), Vec2(0.0, 2.0)))
                elif event.kind == "set_play":
                    match.intervene(Penalize(1))

        wrong, seen = compare(match, each_tick=disturb)
    assert wrong == []
    wanted = {"standby", "set", "finished", "delayed", "kick_in", "pick_up", "waiting", "shootout"}
    assert wanted <= set(seen)
    assert ("hidden" in seen) == (players == 7)


@pytest.mark.parametrize("version", [18, 19, 20])
def test_every_set_play_of_either_side_crosses_the_wire(version):
    with Match("idle", "idle", MatchOptions(league="nao2025", players=3, sensors="truth")) as match:
        header, start = match.header, match.step().board
    for set_play, side, half in product((*get_args(SetPlay), "kickoff"), SIDES, (1, 2)):
        board = replace(
            start, state="playing", set_play=set_play, kickoff=side, half=half, secondary_seconds=9
        )
        control = read_control(write_control(control_of(board, header, version)))
        told = [game_state(control, 1 + (each.side == "away"), each, TODAY) for each in header.players]
        assert told == game_states(board, TODAY.rules, header.players)


def test_a_shoot_out_and_long_penalties_fit_the_packets():
    with Match("idle", "idle", MatchOptions(league="nao2025", players=1, sensors="truth")) as match:
        header, frame = match.header, match.step()
    board = replace(
        frame.board, state="set", half=2, score=(2, 2), shootout=(2, 0), kickoff="away", messages_left=(7, 9),
        penalties=("player_pushing", None), penalty_seconds=(265, 0),
    )  # fmt: skip
    kicks = [("home", "goal"), ("away", "out"), ("home", "saved"), ("away", "post"), ("home", "goal")]
    events = tuple(Event(0.0, "shootout_kick", side, detail=outcome) for side, outcome in kicks)
    with (
        closing(Datagrams(HERE, "", Notices())) as socket,
        closing(Announcer([str(socket.address[1])], 18, broadcast=False)) as announcer,
    ):
        announcer.announce(header, replace(frame, board=board, events=events))
        found = []
        wait_for(lambda: found.extend(socket.receive()) or found)
    control = read_control(found[0][0])
    assert [(each.score, each.shots, each.scored) for each in control.teams] == [(2, 3, 0), (4, 3, 0b101)]
    told = [game_state(control, team, header.players[team - 1], header.league) for team in (1, 2)]
    assert told == game_states(board, header.league.rules, header.players)
    assert control_of(frame.board, header, 18).teams[0].shots == 1  # the fallback mode


def test_under_a_budget_the_radio_delays_nothing_and_breaks_nothing(capfd):
    with (
        closing(Radio(HERE, [], 5, 3, TODAY, Notices())) as mate,
        closing(Radio(HERE, [mate.address], 5, 2, TODAY, Notices())) as radio,
    ):
        for each in mate, radio:
            each.budget.follow(GameState(messages_left=10))
        for size in 127, 126, 1, 2, 3, 4:
            radio.send(bytes(size), 0.0)
        radio.budget.follow(GameState(shootout=True, messages_left=10))  # Nothing is counted there.
        radio.send(b"end", 0.0)
        found = []
        wait_for(lambda: found.extend(mate.receive()) or found[-1:] == [Message(2, b"end")])
    assert [len(each.data) for each in found[:-1]] == [126, 1, 2, 3]
    assert (radio.budget.left, mate.budget.left) == (6, 5)
    said = capfd.readouterr().err
    assert "message of 127 bytes" in said
    assert "only 6 left" in said
    assert (as_agents_see(TODAY).radio.max_bytes, as_agents_see(LEAGUE)) == (126, LEAGUE)


def test_the_budget_is_the_lower_of_two_counts():
    budget, left = Budget(1200), []
    for state, told in ("ready", 50), ("set", 50), ("playing", 40), ("playing", 100), ("initial", 100):
        budget.follow(GameState(state, messages_left=told))
        budget.count()
        left.append(budget.left)
    assert left == [49, 48, 39, 99, 100]


def test_without_a_gamecontroller_the_agent_still_learns_what_is_left():
    with ExitStack() as stack:
        field = FieldNetwork(FieldOptions(play=True, radio="0"), ME, 5, TODAY, Notices(), stack)
        for _ in range(3):
            field.inbox()
            field.tell(Sensors(0.0), Command(message=b"hi"), paused=False)
        assert field.game().messages_left == 1197
