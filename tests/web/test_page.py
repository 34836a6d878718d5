"""The exported page, in Chromium."""

import json
import re
import zlib
from base64 import b64decode, b64encode
from pathlib import Path

import pytest

import simsoccer
from simsoccer.recording.export import export_csv
from simsoccer.web.clip import EXACT, make_clip
from simsoccer.web.export import export_html
from simsoccer.web.page import player_script
from simsoccer.web.scene import make_scene
from tests.web.watching import (
    MARKUP,
    STORED_POSE,
    after,
    assert_as_exported,
    canvas_image,
    drawn,
    table,
    wait_for,
)

TICK = 1 / 30


@pytest.fixture(scope="module")
def exported(recording):
    with simsoccer.open_recording(recording) as opened:
        export_html(opened, page := recording.with_suffix(".html"))
        export_csv(opened, recording.with_suffix(".csv"))
    return page


@pytest.fixture(scope="module")
def rows(exported):
    return table(exported.with_suffix(".csv"))


def test_keys_move_through_the_match_and_draw_what_the_table_holds(browse, exported, rows):
    page, end = browse(exported, "#t=12.4&robot=away2"), max(float(time) for time, _ in rows)
    for keys, time in [
        ((), 12.4), (("n", "n", "p"), 12.4 + TICK), (("ArrowRight",), 17.4 + TICK),
        (("ArrowLeft", "ArrowLeft"), 7.4 + TICK), (("End",), end), (("ArrowLeft",), end - 5),
    ]:  # fmt: skip
        picture = after(page, *keys)
        assert picture["time"] == pytest.approx(time, abs=1e-3)
        assert_as_exported(picture, rows, "away2")
    with simsoccer.open_recording(exported.with_suffix(".mcap")) as opened:
        kickoff = next(event.time for event in opened.events if event.kind == "kickoff")
    assert after(page, "Home", "PageDown", "]", "PageUp")["time"] == pytest.approx(kickoff, abs=1e-3)

    page.keyboard.press("Escape")
    assert after(page, "Tab", "Tab", "v", "b")["belief"]["x"] == 0.5
    wait_for(page, f"location.hash === '#t={round(kickoff, 3):g}&robot=home2&show=cones,beliefs'")
    after(page, "Tab", "Tab", "Tab")  # The field does not trap the focus.
    assert page.locator(":focus").last.get_attribute("type") == "range"
    after(page, "h")
    assert page.get_by_text("next or previous tick").is_visible()

    after(page, "Escape", *["ArrowUp"] * 5, " ")
    wait_for(page, f"simsoccer.player.drawn.time === {end}")
    assert "Full time" in page.locator(".banner").inner_text()
    assert page.requested == [exported.as_uri()]


def test_clicks_choose_a_robot_and_a_moment(browse, exported, rows):
    page = browse(exported, "#t=12")
    x, y = drawn(page)["bodies"]["home2"]["pixel"]
    page.locator("canvas").click(position={"x": x, "y": y})
    page.get_by_text("tick at 11.97").wait_for()  # It sensed before the tick that ends at 12 s.
    page.get_by_role("button", name="Next tick").click()
    page.get_by_text("tick at 12.00").wait_for()

    page.locator(".events").get_by_text("Half time").click()
    half_time = drawn(page)["time"]
    slider = page.get_by_role("slider")
    slider.click(position={"x": 0.9 * slider.bounding_box()["width"], "y": 10})
    picture = drawn(page)
    assert picture["time"] == pytest.approx(0.9 * float(slider.get_attribute("max")), rel=0.03)
    assert_as_exported(picture, rows, "home2")
    page.locator(".marks .break").click()
    assert drawn(page)["time"] == half_time

    page.get_by_role("button", name="Blue 1", exact=True).click()
    page.get_by_text("Only its beliefs were recorded").wait_for()
    page.keyboard.press(" ")  # It plays, and does not press that button again.
    wait_for(page, f"simsoccer.player.drawn.time > {half_time + 0.1}")
    page.evaluate("location.hash = '#t=3&robot=home.1'")
    page.locator(".inspector").get_by_text("Red 1").wait_for()
    assert drawn(page)["time"] == 3


def test_the_pixels_lie_where_the_table_says(browse, exported, rows):
    """The scale is taken from the picture's own lines, and not from the player."""
    page = browse(exported, "#t=12&robot=home2")
    page.get_by_text("tick at").wait_for()
    image = canvas_image(page)
    with simsoccer.open_recording(exported.with_suffix(".mcap")) as opened:
        field = opened.header.league.field
    row = image.height // 2 + image.height // 6
    white = [x for x in range(image.width) if min(image.getpixel((x, row))) > 200]
    scale = (white[-1] - white[0]) / (field.length + field.line_width)

    def share(x, y, reach, wanted):
        left, top = round(image.width / 2 + scale * float(x)), round(image.height / 2 - scale * float(y))
        span = range(-reach, reach + 1)
        return sum(wanted(*image.getpixel((left + a, top + b))) for a in span for b in span) / len(span) ** 2

    for name, wanted in {
        "ball": lambda r, g, b: r > 220 and 100 < g < 170 and b < 70,
        "home1": lambda r, g, b: r > 170 and g < 90,
        "away2": lambda r, g, b: b > 180 and r < 80,
    }.items():
        assert share(rows["12.0000", name]["x"], rows["12.0000", name]["y"], 4, wanted) > 0.2, name
    assert share(1.29, 1.2, 3, lambda r, g, b: r > 200 and b > 200 and g < 80) > 0.1  # the team's drawing


def test_markup_stays_text(browse, exported, team):
    page = browse(exported, "#t=12&robot=home2&show=traces")
    page.locator(".trace").get_by_text(MARKUP).wait_for()
    for place in ".role", ".traces", ".inspector dt":
        assert any(MARKUP in text for text in page.locator(place).all_inner_texts())
    assert page.locator(".team.home b").inner_text() == team.name
    assert page.title().startswith(team.name)
    assert page.locator("img, [onclick]").count() == 0


def test_a_page_holds_no_source_and_no_path(exported, team):
    text = exported.read_text()
    programme = json.loads(re.search('id="match">(.*?)</script>', text)[1])
    parts = [programme["scene"], *programme["clips"], *(each["data"] for each in programme["minds"])]
    everything = text.encode() + b"".join(zlib.decompress(b64decode(each)[4:]) for each in parts)
    assert f"tick at 1.00 in {team.name}".encode() in everything
    for secret in "WINNING_IDEA", team.parent.name, str(Path(simsoccer.__file__).parent), "match.mcap":
        assert secret.encode() not in everything


def test_a_phone_shows_it_all_without_scrolling_sideways(browse, exported):
    page = browse(exported, "#t=12", phone=True)
    x, y = drawn(page)["bodies"]["away1"]["pixel"]
    page.locator("canvas").tap(position={"x": x + 8, "y": y - 8})
    page.locator(".inspector").get_by_text("Blue 1").wait_for()
    play = page.get_by_role("button", name="Play or pause")
    assert play.bounding_box()["height"] >= 40
    assert play.bounding_box()["y"] < 600
    play.tap()
    wait_for(page, "simsoccer.player.drawn.time > 12.1")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_part_of_a_recording_with_camera_images(browse, cli):
    cli("play chaser idle --players 1 --half 0.5 --sensors camera --agents inline --view none",
        "--record", "m.mcap", "--record-detail", "images", "--record-robot", "home1")  # fmt: skip
    assert cli("export m.mcap --html m.html --at 1 --until 2").status == 0
    page = browse(Path("m.html"), "#t=0&robot=home1")
    assert (
        page.locator("figure img").evaluate("image => image.decode().then(() => image.naturalWidth)") == 208
    )
    assert (drawn(page)["time"], after(page, "End")["time"]) == (1, 2)


def test_a_notebook_shows_a_recording_even_after_it_is_closed(browse, recording, tmp_path):
    with simsoccer.open_recording(recording) as opened:
        pass
    (notebook := tmp_path / "notebook.html").write_text(f"<meta charset=utf-8>{opened._repr_html_()}")
    frame = browse(notebook).frame_locator("iframe")
    frame.get_by_role("button", name="Red 2", exact=True).click()
    frame.get_by_role("button", name="Next tick").click()
    frame.get_by_text("tick at 0.00").wait_for()


def test_another_page_embeds_the_player_for_every_league_and_for_stored_clips(browse, tmp_path):
    (host := tmp_path / "host.html").write_text(
        f"<meta charset=utf-8><p></p><script>{player_script()}</script>"
    )
    page = browse(host)
    page.evaluate("() => { window.player = simsoccer.mount(document.querySelector('p')) }")

    def opened(scene, clip, **more):
        given = {"scene": b64encode(scene).decode(), "clips": [b64encode(clip).decode()]} | more
        return page.evaluate("given => player.open(given).then(() => player.drawn)", given)

    for league in "aibo1999", "aibo2003", "aibo2006", "nao2009", "nao2025":
        with simsoccer.Match("idle", "idle", league=league, players=2) as match:
            frames = [match.step() for _ in range(3)]
        picture = opened(make_scene(match.header), make_clip(match.header, frames, EXACT), robot="home2")
        assert picture["bodies"]["away2"]["x"] == pytest.approx(frames[0].world.robots[3].x, abs=1e-4)
        colours = sorted(canvas_image(page).getcolors(10**6), reverse=True)
        assert any(green > 2 * red for _, (red, green, _) in colours[:2]), league

    scene, clip = (Path(__file__).with_name(f"version1.{kind}").read_bytes() for kind in ("scene", "clip"))
    home2 = opened(scene, clip, time=1e9, teams=["old", "older"])["bodies"]["home2"]
    assert [home2["x"], home2["y"], home2["theta"]] == STORED_POSE
    assert page.locator(".team.away b").inner_text() == "older"
    assert opened(scene, clip[:300]) is None
    assert "damaged" in page.locator(".notice").inner_text()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--html x --csv x", "named by both"),
        ("--csv x --at 3", "--html alone"),
        ("--html x --at 5 --until 2", "--until 2"),
        ("--html notes.html", "left alone"),
    ],
)
def test_export_refuses_bad_options(cli, recording, options, said):
    Path("notes.html").write_text("<!DOCTYPE html>\n<p>mine")
    ran = cli(f"export {options}", recording)
    assert (ran.status, said in ran.err) == (2, True), ran
    assert not Path("x").exists()
