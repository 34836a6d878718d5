import json
import socket
import sys
from pathlib import Path

import pytest

from simsoccer.__main__ import run
from simsoccer.cli.main import app

QUICK = "--half 1 --players 1 --agents inline"


def test_json_holds_the_result_and_nothing_that_a_team_prints(cli):
    Path("talker.py").write_text(
        "import os, simsoccer\nprint('loading')\n"
        "class Talker(simsoccer.Agent):\n"
        "    def step(self, sensors):\n"
        "        print('hello'); os.write(1, b'raw')\n"
        "        return simsoccer.Command()\n"
    )
    ran = cli(f"play talker.py idle {QUICK} --view none --seed 7 --json")
    result = json.loads(ran.out)
    assert (ran.status, result["score"], result["seed"], result["faults"]) == (0, [0, 0], 7, [])
    assert {"sim_seconds", "digest", "events"} < set(result)
    assert set(result["stats"]) == {"home", "away"}
    assert "hello" in ran.err


def test_without_a_display_it_says_so_in_one_line_and_plays(cli, monkeypatch):
    monkeypatch.setattr("simsoccer.render.display.display_problem", lambda: "there is no display")
    ran = cli(f"play idle idle {QUICK}")
    assert (ran.status, ran.err) == (0, "Playing without a window: there is no display.\n")
    assert "idle 0 : 0 idle" in ran.out


@pytest.mark.parametrize(
    ("arguments", "mend"),
    [
        ("unsw2005 idle", "'unsw2006'"),
        ("--league aibo206", "'aibo2006'"),
        ("--robots ers7 erz7", "'ers7'"),
        ("--sensors percept", "'percepts'"),
        ("--view 2e", "'2d'"),
        ("--playrs 3", "--players"),
        ("--players 8", "at most 7"),
        ("--half nan", "finite"),
        ("--seed -1", "at least 0"),
        ("broken.toml idle", "broken.toml: not valid TOML"),
    ],
)
def test_bad_input_gives_status_2_and_the_mend(cli, arguments, mend):
    Path("broken.toml").write_text("base = unsw2006")
    ran = cli(f"play {arguments}")
    assert (ran.status, ran.out) == (2, "")
    assert mend in ran.err
    assert "Traceback" not in ran.err


def test_every_command_has_an_example(cli):
    for command in app.registered_commands:
        name = command.name or command.callback.__name__
        assert f"simsoccer {name}" in cli(f"{name} --help").out.partition("Example:")[2]


SLOW_AT_TIMES = """
import time
from simsoccer.agents.teams.chaser import Chaser

class Slow(Chaser):
    def step(self, sensors):
        if round(sensors.time * 30) in (10, 20):
            time.sleep(0.04)
        return super().step(sensors)
"""


def test_a_profile_names_the_stages_and_counts_missed_frames_and_leaves_the_match_alone(cli, tmp_path):
    (tmp_path / "slow.py").write_text(SLOW_AT_TIMES)
    line = "play slow.py idle --view none --half 1 --players 1 --agents inline --json"
    plain, profiled = (json.loads(cli(line + extra).out) for extra in ("", " --profile"))
    home, away = profiled.pop("profile")["teams"].values()
    assert profiled == plain
    assert list(home["stages_us"]) == ["localization", "world model", "behaviour", "rest"]
    assert list(away["stages_us"]) == ["rest"]
    assert home["frames"] == round(30 * plain["sim_seconds"])
    assert home["missed_frames"] >= 2
    assert home["slowest_ms"] >= 40
    assert "Frames of 33 ms missed" in cli(line.replace("--json", "--profile")).out


def test_a_busy_port_leaves_the_older_recording(cli):
    command = f"play idle idle {QUICK} --view none --record match.mcap"
    cli(command)
    before = Path("match.mcap").read_bytes()
    with socket.create_server(("127.0.0.1", 0)) as busy:
        ran = cli(command, "--serve", busy.getsockname()[1])
    assert (ran.status, "another port" in ran.err) == (2, True)
    assert Path("match.mcap").read_bytes() == before


def test_ctrl_c_while_the_command_loads_ends_it_quietly(monkeypatch):
    class Interrupting:
        def find_spec(self, *_):
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.delitem(sys.modules, "simsoccer.cli.main")
        patch.setattr(sys, "meta_path", [Interrupting()])
        with pytest.raises(SystemExit, match="130"):
            run()
