"""`replay` and `export`."""

import json
import subprocess
import sys
from pathlib import Path

import imageio_ffmpeg
import numpy as np
import pygame
import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

from simsoccer.cli import recordings
from simsoccer.core.errors import InputError, RunError
from simsoccer.lab.installation import _opengl
from simsoccer.lab.views import possible_view
from simsoccer.render.gl.view import CAMERAS, opengl_problem
from simsoccer.render.window import Window
from tests.recording.made_up import make_frames, make_header, record


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = make_header(players=1)
    record(tmp_path / "match.mcap", header, make_frames(header, 61))
    app = typer.Typer()
    app.command()(recordings.replay)
    app.command()(recordings.export)
    return lambda line: CliRunner().invoke(app, line, catch_exceptions=False)


def test_a_snapshot_has_the_size_asked_for(run):
    assert run("replay match.mcap --at 2 --snapshot goal.png --size 800x600").stdout == ""
    assert pygame.image.load("goal.png").size == (800, 600)


def pixels(path, frame=0):
    with Image.open(path) as image:
        image.seek(frame)
        return np.asarray(image.convert("RGB"), int)


@pytest.mark.skipif(opengl_problem() is not None, reason=str(opengl_problem()))
def test_each_view_camera_overlay_and_robot_gives_its_own_snapshot(run):
    choices = ["", "--overlay cones", "--view 3d --camera eyes --robot away.1"]
    choices += [f"--view 3d --camera {camera} --robot home.1" for camera in CAMERAS]
    seen = set()
    for choice in choices:
        run(f"replay match.mcap --at 1 --size 480x360 --snapshot shot.png {choice}")
        seen.add(pixels("shot.png").tobytes())
    assert len(seen) == len(choices)


def test_a_gif_lasts_as_long_as_its_span_and_ends_on_the_right_picture(run):
    run("replay match.mcap --at 1 --until 1.6 --fps 15 --size 481x360 --video clip.gif")
    with Image.open("clip.gif") as gif:
        assert (gif.size, gif.n_frames, gif.info["loop"]) == ((481, 360), 9, 0)
        assert sum(gif.seek(n) or gif.info["duration"] for n in range(9)) == 600
    run("replay match.mcap --at 1.534 --size 481x360 --snapshot last.png")
    assert abs(pixels("clip.gif", 8) - pixels("last.png")).max() < 45
    assert abs(pixels("clip.gif", 0) - pixels("last.png")).max() > 100


def test_an_mp4_has_a_frame_for_each_tick_in_the_right_colours(run):
    run("replay match.mcap --at 1.5 --size 480x360 --video clip.mp4")
    run("replay match.mcap --at 1.5 --size 480x360 --snapshot first.png")
    about, *frames = imageio_ffmpeg.read_frames("clip.mp4")
    assert (about["size"], about["fps"], len(frames)) == ((480, 360), 30, 15)
    assert abs(np.frombuffer(frames[0], np.uint8) - pixels("first.png").ravel()).mean() < 4


@pytest.mark.parametrize("name", ["clip.gif", "clip.mp4"])
def test_an_interrupted_video_leaves_the_old_file_and_nothing_else(run, monkeypatch, name):
    def fail_later(_, surface, frame, *args, **options):
        if frame.time > 0.1:
            raise RunError("stopped")

    monkeypatch.setattr("simsoccer.render.picture.Picture.draw", fail_later)
    Path(name).write_text("GIF8ftyp")
    with pytest.raises(RunError, match="stopped"):
        run(f"replay match.mcap --size 480x360 --video {name}")
    assert {path.name for path in Path().iterdir()} == {"match.mcap", name}
    assert Path(name).read_text() == "GIF8ftyp"


def test_an_mp4_without_the_extra_or_with_a_failing_ffmpeg_says_so(run, monkeypatch):
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", sys.executable)
    with pytest.raises(RunError, match="ffmpeg could not write"):
        run("replay match.mcap --video clip.mp4")
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", "no-such-ffmpeg")
    with pytest.raises(RunError, match="ffmpeg could not be started"):
        run("replay match.mcap --video clip.mp4")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    with pytest.raises(InputError, match=r"pip install 'simsoccer\[video\]'"):
        run("replay match.mcap --video clip.mp4")
    assert not Path("clip.mp4").exists()


def test_without_opengl_one_line_says_what_to_install_and_2d_is_drawn(run, monkeypatch):
    def no_driver():
        raise OSError("libEGL.so\nnot loaded")

    monkeypatch.setattr("simsoccer.render.gl.view._opengl", no_driver)
    advice, _ = run("replay match.mcap --view 3d --camera top --snapshot 3d.png").stderr.splitlines()
    assert "install" in advice
    run("replay match.mcap --snapshot 2d.png")
    assert (pixels("3d.png") == pixels("2d.png")).all()
    monkeypatch.setattr("simsoccer.render.display.display_problem", lambda: None)
    assert possible_view("3d") == "2d"
    with pytest.raises(RuntimeError, match="install"):
        _opengl()


def test_export_reports_on_standard_error_and_mentions_a_cut(run, tmp_path):
    (tmp_path / "cut.mcap").write_bytes((tmp_path / "match.mcap").read_bytes()[:-10])
    result = run("export cut.mcap --csv match.csv")
    assert result.stdout == ""
    assert "cut short" in result.stderr
    assert "183 rows" in result.stderr
    assert len((tmp_path / "match.csv").read_text().splitlines()) == 184


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("replay missing.mcap", "no such file"),
        ("replay match.mcap --at 3", "from 0 to 2 seconds"),
        ("replay match.mcap --at nan", "from 0 to 2 seconds"),
        ("replay match.mcap --size big", "such as 1280x800"),
        ("replay match.mcap --size 10x10", "from 480x360"),
        ("replay match.mcap --snapshot team.py", "ends in .png"),
        ("replay match.mcap --snapshot nowhere/goal.png", "cannot be written"),
        ("replay match.mcap --video team.py", "ends in .mp4 or .gif"),
        ("replay match.mcap --video a.mp4 --size 481x360", "Give 482x360"),
        ("replay match.mcap --video a.gif --at 1 --until 0.5", "from 1 to 2 seconds"),
        ("replay match.mcap --video a.gif --fps 0", "from 1 to 50"),
        ("replay match.mcap --video a.gif --snapshot a.png", "once for each"),
        ("replay match.mcap --until 1", "Add --video"),
        ("replay match.mcap --view none --robot home.1", "leave out --view none"),
        ("replay match.mcap --record copy.mcap", "goes with --match"),
        ("replay match.mcap --snapshot a.png --camera top", "Add --view 3d"),
        ("replay match.mcap --snapshot a.png --view 3d --camera eye", "eyes"),
        ("replay match.mcap --snapshot a.png --robot home.9", "home1"),
        ("replay match.mcap --snapshot a.png --overlay cone", "cones"),
        ("replay match.mcap --snapshot a.png --overlay traces", "Choose from: cones, beliefs"),
        ("replay match.mcap --snapshot a.png --overlay cones --view 3d", "for the 2D view"),
        ("export match.mcap --csv match.mcap", "left alone"),
    ],
)
def test_bad_input_says_how_to_mend_it(run, line, message):
    with pytest.raises(InputError, match=message):
        run(line)


def test_with_no_window_replay_prints_the_events_and_the_score(run):
    header = make_header(players=2)
    record("goal.mcap", header, make_frames(header, 160))
    assert run("replay goal.mcap --view none").stdout.splitlines() == [
        "9:55 GOAL for Red, by Red 2  (at 5.0 s)",
        "unsw2006 1 : 0 chaser",
    ]
    assert run("replay goal.mcap --view none --at 5.1").stdout == "unsw2006 1 : 0 chaser\n"
    printed = run("replay goal.mcap --view none --json --size 480x360 --snapshot a.png").stdout
    assert json.loads(printed) == {"teams": ["unsw2006", "chaser"], "score": [1, 0], "sim_seconds": 5.3}
    assert pygame.image.load("a.png").size == (480, 360)


def test_overlays_and_cameras_set_up_the_window_too(run, monkeypatch):
    seen = []
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.setattr(Window, "run", lambda self, _: seen.append((self.overlays, self.picture.view3d)))
    run("replay match.mcap --overlay cones --overlay beliefs")
    assert seen == [({"cones", "beliefs"}, None)]
    if opengl_problem() is None:
        run("replay match.mcap --view 3d --camera top")
        assert seen[1][1].camera == "top"


def test_a_tournaments_match_gives_a_snapshot_in_one_command(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("tournament idle chaser --games 1 --half 1 --players 1 --workers 1 --out o").status == 0
    assert cli("replay o --match 1 --at 2 --size 480x360 --snapshot a.png --record kept.mcap").status == 0
    assert cli("replay kept.mcap --at 2 --size 480x360 --snapshot b.png").status == 0
    assert (pixels("a.png") == pixels("b.png")).all()


def test_with_no_display_replay_points_to_snapshots(run, monkeypatch):
    monkeypatch.setattr("simsoccer.render.display.display_problem", lambda: "there is no display")
    with pytest.raises(RunError, match="--snapshot"):
        run("replay match.mcap")


def test_listing_the_commands_loads_nothing_heavy():
    code = "import sys, simsoccer.cli.recordings; assert not {'pygame', 'numpy', 'mcap'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
