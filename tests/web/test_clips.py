import subprocess
import sys
from math import inf, nan
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

import simsoccer
from simsoccer import Belief, InputError, Pose, Vec2
from simsoccer.web.clip import EXACT, make_clip, read_clip
from simsoccer.web.privacy import public, team_name
from tests.web.watching import STORED_POSE


def test_a_clip_gives_back_the_table_in_both_halves(recording):
    with simsoccer.open_recording(recording) as opened:
        table, frames = opened.table(), list(opened)
        exact, compact = (read_clip(make_clip(opened.header, frames, *quality)) for quality in ([EXACT], []))
    assert {frame.board.half for frame in frames} == {1, 2}

    def columns(*names):
        return np.stack([table[name].reshape(len(frames), -1) for name in names], -1)

    assert exact.names == ("home1", "home2", "away1", "away2")
    np.testing.assert_allclose(exact.times, columns("time")[:, 0, 0], atol=1e-4)
    np.testing.assert_allclose(exact.ball, columns("x", "y")[:, 0], atol=1e-9)
    np.testing.assert_allclose(exact.poses, columns("x", "y", "theta")[:, 1:], atol=1e-9)
    np.testing.assert_allclose(
        exact.believed_poses[..., :2], columns("belief_x", "belief_y")[:, 1:], atol=6e-4
    )
    assert exact.believed_balls[[1, -1], 1].tolist() == [[-1.0, 0.25], [1.0, -0.25]]
    assert np.isnan(exact.believed_balls[0]).all()
    assert exact.roles[-1] == tuple(belief.role for belief in frames[-1].beliefs)

    kept = np.searchsorted(exact.times, compact.times - 2e-3)
    assert {0, len(frames) - 1, *(n for n, frame in enumerate(frames) if frame.events)} <= set(kept)
    np.testing.assert_allclose(compact.poses, exact.poses[kept], atol=0.0101)


def test_twelve_busy_seconds_of_seven_a_side_are_small():
    with simsoccer.Match("unsw2006", "champion", players=7, seed=1) as match:
        while match.frame.board.state != "playing":
            match.step()
        frames = [match.step() for _ in range(360)]
    assert len(make_clip(match.header, frames)) < 15_000


def test_any_belief_fits(recording):
    with simsoccer.open_recording(recording) as opened:
        wild = [Belief(Pose(x, -x, x), x, x, Vec2(x, 0), "\ud800") for x in (inf, -1e30, nan, 1.0)]
        frames = [replace(opened.frame(n), beliefs=(each,) * 4) for n, each in enumerate(wild)]
        clip = read_clip(make_clip(opened.header, frames, EXACT))
    assert clip.believed_poses[:, 0, 0].tolist() == [1000, -1000, 0, 1]


def test_a_stored_clip_of_version_1_stays_readable():
    clip = read_clip(stored := Path(__file__).with_name("version1.clip").read_bytes())
    assert clip.teams == ("unsw2006", "chaser")
    assert clip.poses[-1, 1].tolist() == STORED_POSE
    with pytest.raises(InputError, match="Upgrade"):
        read_clip(stored[:3] + b"\x7f" + stored[4:])
    for bad in b"", stored[:200], b"SCN" + stored[3:]:
        with pytest.raises(InputError, match="damaged"):
            read_clip(bad)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("/home/ada/our lab/mine.py", "mine.py"),
        ("C:\\Users\\Ada\\mine.toml", "mine.toml"),
        ("../teams/mine.py@origin/main", "mine.py@origin/main"),
        ("/home/ada@lab/package/", "package"),
        ("/home/ada/a.py + /home/ada/b.py + idle", "a.py + b.py + idle"),
        ("teams/a.py + idle", "a.py + idle"),
        ("<i>us</i>", "<i>us</i>"),
    ],
)
def test_a_team_is_named_without_its_folders(name, shown):
    assert team_name(name) == shown


def test_text_loses_its_folders_and_nothing_else():
    assert public("read '/home/ada/our lab/table.json' at 3 m/s") == "read 'table.json' at 3 m/s"
    assert public("C:\\Users\\Ada\\x.py, ~/code/y.py") == "x.py, y.py"
    for text in "beacon pink/blue/green", "1 / 2 / 3", "a <b>/</b>", "left/right":
        assert public(text) == text


def test_making_a_clip_loads_no_window_and_no_server():
    code = "import sys, simsoccer.web.clip; assert not {'pygame', 'websockets'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
