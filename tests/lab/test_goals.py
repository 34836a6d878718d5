"""A small real tournament's goals: in its files, on the terminal and in Chromium."""

import csv
import json
import shlex
import shutil
from pathlib import Path

import pytest
from msgspec.structs import replace

from simsoccer.lab.analysis.causes import CAUSES
from simsoccer.lab.clip_folder import ClipFolder
from simsoccer.lab.report import listing
from simsoccer.lab.tournament import campaign
from simsoccer.lab.tournament.run import tournament
from simsoccer.lab.tournament.store import Store
from simsoccer.render import display, window
from simsoccer.web.clip import read_clip
from tests.lab.small import as_flags, query, quick_options

SCORER, VICTIM = "</script><b>x</b>", "<img src=x onerror=alert(1)>"
RELEASED = Path(__file__).parents[1] / "promises" / "stored" / "1" / "tournament"
_ROLE = """
from simsoccer import Agent, Belief, Command, Pose

class Dreamer(Agent):
    def step(self, sensors):
        self.trace.note("Dream", "it is asleep")
        return Command(belief=Belief(Pose(0.0, 0.0), role="<i>dreamer</i>"))
"""


@pytest.fixture(scope="module")
def cup(tmp_path_factory, runner):
    home = tmp_path_factory.mktemp("cup")
    (home / "dreamer.py").write_text(_ROLE)
    teams = f"{{name = '{SCORER}', team = 'unsw2006'}}, {{name = '{VICTIM}', team = 'dreamer.py'}}"
    (home / "cup.toml").write_text(f"teams = [{teams}]")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(campaign, "Runner", lambda workers, cluster: runner)
        options = quick_options(home) | {"half": 25}
        return tournament(home / "cup.toml", games=4, out=home / "it's out", **options)


def goals(folder):
    with open(Path(folder, "goals.csv"), newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reported(source, target, **options):
    """The report of a copy of a results folder, written anew."""
    shutil.copytree(source, target, dirs_exist_ok=True)
    tournament(resume=target, hours=0, **options)
    return target / "report.html"


def shown(page, kind="goals"):
    return page.locator(f"#{kind}-list [role=status]").inner_text()


def test_every_goal_has_a_row_causes_and_a_clip_that_ends_in_the_net(cup):
    rows, games = goals(cup.out), list(cup.games())
    scored = [(game.number, e.time) for game in games for e in game.result.events if e.kind == "goal"]
    assert len(scored) >= 4
    assert [(int(row["match"]), float(row["time"])) for row in rows] == [(n, round(t, 3)) for n, t in scored]
    for row in rows:
        clip = read_clip(ClipFolder(Path(cup.out)).clips(int(row["match"]))[int(row["goal"]) - 1])
        time = float(row["time"])
        assert clip.times[0] == pytest.approx(max(time - 10, 0), abs=0.04)
        assert abs(clip.ball[abs(clip.times - time).argmin(), 0]) > 2.7
    (victim,) = (row for row in cup.as_dict()["conceded"] if row["team"] == VICTIM)
    causes = [row["causes"].split() for row in rows if row["conceded_by"] == VICTIM]
    assert victim["goals"] == len(causes)
    assert victim["causes"] == {key: n for key in CAUSES if (n := sum(key in each for each in causes))}


def test_compare_prints_causes_and_what_differs(cli, tmp_path, one_worker):
    line = "compare unsw2006 idle --games 12", *as_flags(quick_options(tmp_path) | {"half": 10})
    printed = cli(*line, "--out", "out").out
    found = json.loads(cli(*line, "--out", "out", "--json").out)
    (possession,) = (each for each in found["differences"] if each["figure"] == "defending")
    assert possession["differs"]
    assert possession["low"] < possession["first"] - possession["second"] < possession["high"] < 0
    assert found["conceded"][1]["goals"] == len(goals("out")) > 0
    for text in (printed, Path("out/report.html").read_text(encoding="utf-8")):
        assert all(words in text for words in ("What differs", "Opponent had the ball", "Keeper beaten"))


def test_released_results_are_read_unchanged_and_migrate_with_the_next_match(tmp_path):
    page = reported(RELEASED, tmp_path).read_text(encoding="utf-8")
    assert "team.toml" in page
    assert query(tmp_path, "PRAGMA user_version") == [(1,)]
    with Store(tmp_path, writing=True) as store:
        before, entry = list(store.games()), store.entry(1)
        store.add(entry._replace(game=replace(entry.game, number=3)), ("", ""))
    with Store(tmp_path, writing=False) as store:
        assert (store.version, list(store.games())) == (2, [*before, replace(before[0], number=3)])
    assert before[0].result.events


def test_two_clicks_play_a_chosen_conceded_goal(cup, browse):
    page = browse(Path(cup.out, "report.html"))
    blind = [
        row for row in goals(cup.out) if "keeper_blind" in row["causes"] and row["conceded_by"] == VICTIM
    ]
    page.get_by_label(f"{VICTIM}, Keeper did not see the ball").click()
    page.locator(".row.goal").last.click()
    assert shown(page) == f"1 to {len(blind)} of {len(blind)}"
    start = float(blind[-1]["time"]) - 10
    page.wait_for_function(f"() => report.player.drawn?.time > {start + 0.1}")
    page.keyboard.press("Space")
    page.keyboard.press("Home")
    page.wait_for_function(f"() => Math.abs(report.player.drawn.time - {start}) < 0.04")
    assert page.url.endswith("#goal={match}.{goal}".format(**blind[-1]))
    assert page.locator("#goal-title").inner_text().startswith(f"{VICTIM} concedes")
    assert "<i>dreamer</i>" in page.locator("#time").inner_text()
    assert SCORER in page.locator(".row.goal").last.inner_text()
    assert page.locator("i, img[src=x]").count() == 0
    assert len(page.requested) == 1


def test_keys_alone_go_through_the_goals_on_a_phone(cup, browse):
    page, rows = browse(Path(cup.out, "report.html"), phone=True), goals(cup.out)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.locator("#goals-list").get_by_role("button", name="Clear").focus()
    for key in ("Tab", "Enter", "j", "j", "k"):
        page.keyboard.press(key)
    assert page.url.endswith("#goal={match}.{goal}".format(**rows[1]))
    page.wait_for_function("() => report.player.drawn")
    page.keyboard.press("Escape")
    page.wait_for_function("() => !report.player.drawn && !location.hash")
    assert page.locator(".row.goal").nth(1).evaluate("row => row === document.activeElement")


def test_a_goals_commands_open_the_inspector_there_and_fork_it(cup, browse, cli, monkeypatch):
    row = goals(cup.out)[-1]
    page = browse(Path(cup.out, "report.html"), "#goal={match}.{goal}".format(**row))
    inspect, fork = (shlex.split(text)[1:] for text in page.locator(".command code").all_inner_texts())
    assert [inspect[1], fork[1]] == [cup.out] * 2
    assert [inspect[2:], fork[2:]] == [shlex.split(row[name])[3:] for name in ("inspect", "fork")]
    opened = []

    def watch(recording, at, size, view, robot, *_):
        opened.append(
            (at, recording.header.players[robot].name, recording.cycle(recording.index_at(at), robot))
        )

    monkeypatch.setattr(display, "display_problem", lambda: None)
    monkeypatch.setattr(window, "watch_recording", watch)
    assert "this was the same match" in cli("", *inspect).err
    ((at, robot, cycle),) = opened
    assert (robot, cycle.command.trace[0].why) == (row["robot"], "it is asleep")
    assert 0 < float(row["time"]) - at < 10
    (run,) = json.loads(cli("", *fork[:-2], "--json").out)["runs"]  # With the match's own noise.
    assert run["score"] == [int(row["home_goals"]), int(row["away_goals"])]


def test_long_lists_filter_and_turn_pages_and_far_clips_load_from_their_files(
    cup, browse, tmp_path, monkeypatch
):
    shutil.copytree(cup.out, many := tmp_path / "many")
    for offset in (4, 8, 16):
        query(many, "CREATE TABLE copy AS SELECT * FROM matches")
        query(many, f"UPDATE copy SET number = number + {offset}, seed = seed + {offset}")
        query(many, "INSERT INTO matches SELECT * FROM copy")
        query(many, "DROP TABLE copy")
    query(
        many,
        "UPDATE matches SET status = 'hung', result = NULL, events = NULL, analysis = NULL WHERE number = 9",
    )
    monkeypatch.setattr(listing, "_MOST_EMBEDDED", 0)
    page = browse(reported(many, tmp_path / "out"))
    matches, rows = page.locator("#matches-list"), goals(tmp_path / "out")
    matches.get_by_role("button", name="Next").click()
    assert shown(page, "matches") == "21 to 32 of 32"
    matches.get_by_label("Team").select_option(label=VICTIM)
    for outcome, wanted in (("won", "No such matches."), ("crashed or hung", "1 to 1 of 1")):
        matches.get_by_label("Outcome").select_option(outcome)
        assert shown(page, "matches") == wanted
    page.locator("#goals-list").get_by_label("Scored by").select_option(label=SCORER)
    assert shown(page) == f"1 to 20 of {sum(row['scored_by'] == SCORER for row in rows)}"
    matches.get_by_label("Outcome").select_option("lost")
    matches.get_by_label("Number").fill(number := rows[0]["match"])
    matches.locator(".row button").click()
    assert page.locator(".row.goal").count() == sum(row["match"] == number for row in rows)
    page.keyboard.press("Enter")
    page.wait_for_function("() => report.player.drawn")
    assert page.requested[-1].endswith(f"/out/clips/{number}.js")


def test_goals_from_before_matches_were_analysed_are_listed_without_clips(cup, browse, tmp_path):
    shutil.copytree(cup.out, old := tmp_path / "old", ignore=shutil.ignore_patterns("clips"))
    query(old, "UPDATE matches SET analysis = NULL")
    page = browse(reported(old, tmp_path / "out"))
    assert [row["time"] for row in goals(tmp_path / "out")] == [row["time"] for row in goals(cup.out)]
    page.locator(".row.goal").first.click()
    assert "kept no clip" in page.locator("dialog .warning").inner_text()
    assert "simsoccer fork" in page.locator("dialog").inner_text()
