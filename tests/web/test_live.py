"""The served page: live matches, replays and real robots."""

import json
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from msgspec.structs import replace
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import simsoccer
from simsoccer.web.clip import read_clip
from simsoccer.web.live import LivePage
from tests.emulators.bench import alone, emulated
from tests.web.watching import MARKUP, after, assert_as_exported, drawn, table, wait_for


@contextmanager
def served(*words):
    """The command with `--view web`, and the address that it prints."""
    command = [sys.executable, "-m", "simsoccer", *map(str, words), "--view", "web", "--listen", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        try:
            lines = (re.match(r"Watch at (http://127\.0\.0\.1:\S+)$", line) for line in child.stderr)
            yield child, next(filter(None, lines))[1]
        finally:
            child.kill()


@pytest.fixture
def live(recording):
    with simsoccer.open_recording(recording) as opened, LivePage(0) as page:
        page.begin(opened.header)
        page.frames, page.socket_url = list(opened), page.url.replace("http", "ws") + "live"
        yield page


def test_a_live_match_is_watched_and_stays_the_same(browse, team, tmp_path, cli, request):
    (scenario := tmp_path / "s.toml").write_text(
        'seconds = 3\n[[robots]]\nside = "home"\nnumber = 2\nposition = [-1.0, 0.0]\n'
        '[[robots]]\nside = "away"\nnumber = 2\nteam = "unsw2006"\nposition = [1.0, 0.5]\n'
    )
    words = "scenario", scenario, "--team", team, "--json"
    (slow := team.with_suffix(".py.slow")).touch()
    request.addfinalizer(lambda: slow.unlink(missing_ok=True))
    with served(*words, "--record", tmp_path / "m.mcap") as (child, url):
        page = browse(url)
        page.get_by_role("button", name="Red 2", exact=True).click()
        page.locator(".trace").get_by_text(MARKUP).wait_for()
        page.keyboard.press("t")
        page.locator(".traces").get_by_text("Blue 2").wait_for()
        paused = after(page, " ")
        slow.unlink()
        wait_for(page, f"simsoccer.player.show.reel.end > {paused['time'] + 0.2}")  # The match goes on.
        assert drawn(page) == paused
        page.keyboard.press("End")
        page.get_by_text("The live match has ended").wait_for()
        assert child.wait(10) == 0
        (watched,) = json.load(child.stdout)
    (unseen,) = json.loads(cli("", *words).out)
    assert watched["runs"][0]["digest"] == unseen["runs"][0]["digest"]

    cli("export m.mcap --csv m.csv")
    rows, first, last = table("m.csv"), after(page, "n", "Home"), after(page, "End")
    assert (first["time"], last["time"]) == (0, pytest.approx(3, abs=0.04))
    for picture in first, paused, last:
        assert_as_exported(picture, rows)
    assert page.locator(".team.home b").inner_text() == team.name
    assert page.locator("img, [onclick]").count() == 0


def test_a_late_page_gets_the_past_and_then_the_next_match(browse, live, recording):
    for frame in live.frames[:400]:
        live.publish(frame)
    page = browse(live.url, "#t=5&robot=home2")
    wait_for(page, "simsoccer.player?.drawn?.time === 5")
    for start in range(400, len(live.frames), 200):
        for frame in live.frames[start : start + 200]:
            live.publish(frame)
        wait_for(page, f"simsoccer.player.show.reel.end > {frame.time - 0.01}")
    after(page, "Escape")
    assert page.locator(".events").get_by_text("Half time").count() == 1
    with simsoccer.open_recording(recording) as opened:
        live.begin(replace(opened.header, teams=("next", "match")))
    live.publish(live.frames[0])
    page.locator(".team.home").get_by_text("next").wait_for()
    assert drawn(page)["time"] == 0


def test_a_replay_is_served_until_ctrl_c(browse, recording):
    with served("replay", recording, "--at", 12, "--robot", "home.2", "--overlay", "cones") as (child, url):
        assert url.endswith("/#t=12&robot=home2&show=cones")
        browse(url).get_by_text("tick at 11.97").wait_for()
        child.send_signal(signal.SIGINT)
        assert child.wait(10) == 0


def test_a_real_robot_shows_what_it_sees(browse, tmp_path):
    with (
        emulated("aibo", alone(tmp_path, "aibo")) as robot,
        served("robot", "run", robot.url, "--play") as run,
    ):
        page = browse(run[1])
        page.locator("figure img").wait_for()
        page.locator(".trace b").first.wait_for()
        assert "where it believed" in page.locator("footer").inner_text()
        assert page.get_by_text("Pose error").count() == 0
        run[0].send_signal(signal.SIGINT)
        page.get_by_text("The live match has ended").wait_for()


def test_a_page_that_reads_nothing_holds_up_nobody(live):
    stalled = socket.socket()
    stalled.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
    stalled.connect(("127.0.0.1", urlsplit(live.url).port))
    stalled.sendall(
        b"GET /live HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
        b"Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n"
    )
    with stalled, connect(live.socket_url, proxy=None) as reader:
        assert b" 101 " in stalled.recv(20)
        live._broadcast.blocks.extend([bytes(500_000)] * 40)  # more than any buffer takes
        for frame in live.frames:
            live.publish(frame)
        assert json.loads(reader.recv(10))["type"] == "match"
        while not (data := reader.recv(10))[0] or read_clip(data).times[-1] < frame.time - 0.01:
            pass
        assert min(viewer.blocks for viewer in live._viewers) < 40
        began = time.monotonic()
        live.close()
        assert time.monotonic() - began < 5
        assert json.loads(reader.recv(10)) == {"type": "end"}


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:9000"}, 200),  # through a tunnel
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),  # by a link
        ({"Host": "rebound.example"}, 403),
        ({"Host": "localhost.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
    ],
)
def test_only_its_own_page_is_answered(live, headers, status):
    connection = HTTPConnection(urlsplit(live.url).netloc)
    connection.request("GET", "/", headers=headers)
    assert connection.getresponse().status == status
    connection.close()


def test_another_site_cannot_open_the_socket_and_rubbish_ends_only_its_sender(live):
    for origin in "http://other.example", "null", "http://127.0.0.1:1":
        with pytest.raises(InvalidStatus, match="403"):
            connect(live.socket_url, origin=origin, proxy=None)
    for wish in "rubbish", '{"robot": 99}':
        with connect(live.socket_url, origin=live.url.rstrip("/"), proxy=None) as page:
            assert json.loads(page.recv(5))["type"] == "match"
            page.send(wish)


def test_bad_addresses_are_refused_before_the_match(cli, live):
    for options, said in {
        "--listen 7000": "Add --view web",
        "--view web --listen here": "is no address",
        f"--view web --listen {urlsplit(live.url).port}": "cannot listen there",
    }.items():
        ran = cli(f"play {options}")
        assert (ran.status, said in ran.err) == (2, True), ran
