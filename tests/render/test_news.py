"""An event's time in the ticker is what the scoreboard's clock showed."""

from simsoccer.core.game import Event
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.match.spectators import ServedMatch, Server, listen
from simsoccer.recording.reader import Recording
from simsoccer.render.playback import Playback, Replay
from simsoccer.viewing.news import stamp
from tests.recording.made_up import make_frames, make_header, record

HEADER = make_header(players=2)
FRAMES = list(make_frames(HEADER, 300))
SHOWN = [("goal", "9:55"), ("ball_out", "9:52")]


def ticker(playback):
    return [(event.kind, stamp(event)) for event in playback.news]


def test_in_a_live_match_each_half_runs_down_to_zero():
    with Match("idle", "idle", MatchOptions(players=1, half=3, agents="inline")) as match:
        playback = Playback(match)
        while not match.finished:
            playback.step()
    halves = [("kickoff", "0:03"), ("half_time", "0:00"), ("kickoff", "0:03"), ("full_time", "0:00")]
    assert ticker(playback) == halves


def test_in_a_replay(tmp_path):
    with Recording(record(tmp_path / "m.mcap", HEADER, FRAMES)) as recording:
        assert ticker(Playback(Replay(recording))) == SHOWN
        assert [recording.board_at(each.time) for each in FRAMES[::7]] == [each.board for each in FRAMES[::7]]


def test_for_a_spectator_who_comes_late():
    with Server(listen("127.0.0.1:0"), HEADER, FRAMES[0]) as server:
        for frame in FRAMES:
            server.publish(frame)
        with ServedMatch(server.address) as match:
            assert ticker(Playback(match)) == SHOWN


def test_no_other_time_stands_in_for_an_unknown_one():
    assert stamp(Event(75.0, "goal")) == ""
