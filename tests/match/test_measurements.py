"""What a team counts and measures: in results, scenarios and objectives."""

import json
import statistics
from pathlib import Path

import pytest

import simsoccer
from simsoccer.core.errors import InputError
from simsoccer.core.measurement import MOST_IN_A_FRAME, MOST_NAMES, TOO_MANY_AT_ONCE, TOO_MANY_NAMES
from tests.external.programs import write_program
from tests.lab.small import as_flags, quick_options
from tests.onboard.guests import write_team

STEP = 'self.trace.count("frames"); self.trace.measure("time", sensors.time * number)'
ROBOTS = "seconds = 1\n" + "".join(
    f'[[robots]]\nside = "home"\nnumber = {n}\nteam = "guest.py"\nposition = [-1, {n - 2}]\n' for n in (1, 2)
)


def stats(team, seconds=0.1, **options):
    with simsoccer.Match(team, "idle", **{"players": 1} | options) as match:
        return match.run(until=seconds).stats["home"]


def test_they_reach_the_result_alike_inline_and_in_processes(tmp_path):
    team = write_team(tmp_path, STEP)
    found = stats(team, 1, players=2)
    values = [tick / 30 * number for tick in range(30) for number in (1, 2)]
    assert found.counts == {"frames": 60}
    time = found.measures["time"]
    expected = 60, statistics.mean(values), statistics.stdev(values), 0, max(values)
    assert (time.count, time.mean, time.sd, time.min, time.max) == pytest.approx(expected)
    assert stats(team, 1, players=2, agents="processes") == found


def test_a_snapshot_holds_them_and_they_change_no_match(tmp_path):
    with simsoccer.Match(write_team(tmp_path, STEP), "idle", players=1) as match:
        match.run(until=0.5)
        saved, first = match.snapshot(), match.run(until=1)
        match.restore(saved)
        assert match.result().stats["home"].counts == {"frames": 15}
        assert match.run(until=1) == first
    with simsoccer.Match(write_team(tmp_path), "idle", players=1) as match:
        assert match.run(until=1).digest == first.digest


def test_a_program_gives_them_as_keys(tmp_path):
    found = stats(write_program(tmp_path / "p", 'say(counts={"a": 2}, measures={"b": 1, "c": [1, 3, None]})'))
    assert (found.counts, found.measures["b"].count, found.measures["c"].mean) == ({"a": 6}, 3, 2)
    assert list(found.refused_measurements.values()) == [3]


def test_what_persistence_skips_is_not_counted(tmp_path):
    (tmp_path / "t.py").write_text(
        "from simsoccer.agents.soccer_agent import SoccerAgent, STAND_STILL\n"
        "class T(SoccerAgent):\n"
        "    def play(self, world):\n        world.count('decided')\n        return STAND_STILL\n"
    )
    (tmp_path / "s.toml").write_text('sensors = "truth"\n' + ROBOTS)
    counts = []
    for seconds in 0, 0.09:
        (tmp_path / "t.toml").write_text(f'base = "t.py"\nparameters.persistence.seconds = {seconds}')
        (run,) = simsoccer.run_scenario(tmp_path / "s.toml", team=tmp_path / "t.toml").runs
        counts.append(run.stats["home"].counts["decided"])
    assert counts == [60, 20]


@pytest.mark.parametrize(
    "call",
    [
        'measure("a", float("nan"))', 'measure("a", 1e300)', 'measure("a", None)', 'measure("a", "1")',
        'measure("a", 10**400)', 'count("a", -1)', 'count("a", 0.5)', 'count("")', "count(7)",
        r'count("\x1b[2J")', r'count("\ud800")', 'count("a" * 61)',
    ],
)  # fmt: skip
def test_a_bad_one_is_left_out_and_is_no_fault(tmp_path, call):
    found = stats(write_team(tmp_path, f"self.trace.{call}"))
    assert (found.counts, found.measures, list(found.refused_measurements.values())) == ({}, {}, [3])


def test_endless_names_are_cut_off(tmp_path):
    found = stats(write_team(tmp_path, 'for n in range(5000): self.trace.count(f"{n}")'))
    assert list(found.counts.values()) == [3] * MOST_NAMES
    assert found.refused_measurements == {
        TOO_MANY_AT_ONCE: 3 * (5000 - MOST_IN_A_FRAME),
        TOO_MANY_NAMES: 3 * (MOST_IN_A_FRAME - MOST_NAMES),
    }


def test_they_are_printed_as_plain_text(cli):
    write_team(Path(), 'self.trace.count("[red]x"); self.trace.measure("m", 2); self.trace.count("")')
    line = "play guest.py idle --agents inline --view none " + " ".join(as_flags(quick_options(Path())))
    count = json.loads(cli(f"{line} --json").out)["stats"]["home"]["counts"]["[red]x"]
    words = " ".join(cli(line).out.split())
    assert f"[red]x {count} - m mean 2 of {count} -" in words
    assert f"Left out of the counts and measures of guest.py: {count:,} for a name" in words


@pytest.mark.parametrize(
    ("expected", "passes"),
    [
        ('eventually = "counted"\nname = "frames"\ntimes = 60', True),
        ('eventually = "counted"\nname = "frames"\ntimes = 61', False),
        ('eventually = "counted"\nname = "frames"\ntimes = 31\nby = "home1"', False),
        ('eventually = "counted"\nname = "frames"\ntimes = 40\nafter = 0.5', False),
        ('never = "counted"\nname = "frames"\nside = "away"', True),
        ('never = "counted"\nname = "frames"', False),
        ('always = "measured"\nname = "time"\nat_most = 1\nby = "home1"', True),
        ('always = "measured"\nname = "time"\nat_most = 1', False),
        ('eventually = "measured"\nname = "frames"', False),
        ('eventually = "measured"\nname = "time"\nat_least = 1\n[[expect]]\nthen = "counted"\n'
         'name = "frames"\ntimes = 28', True),
        ('eventually = "measured"\nname = "time"\nat_least = 1\n[[expect]]\nthen = "counted"\n'
         'name = "frames"\ntimes = 29', False),
    ],
)  # fmt: skip
def test_a_scenario_expects_them(tmp_path, expected, passes):
    write_team(tmp_path, STEP)
    (tmp_path / "s.toml").write_text(f"{ROBOTS}[[expect]]\n{expected}")
    assert simsoccer.run_scenario(tmp_path / "s.toml").passed == passes


def test_a_name_is_the_same_however_it_is_stored_and_a_misspelt_one_is_noted(tmp_path):
    write_team(
        tmp_path, r'self.trace.count("cafe\u0301 \U0001f469\u200d\U0001f4bb"); self.trace.count("lost")'
    )
    expected = 'eventually = "counted"\nname = "caf\\u00e9 \\U0001f469\\u200d\\U0001f4bb"\n'
    (tmp_path / "s.toml").write_text(
        f'{ROBOTS}[[expect]]\n{expected}[[expect]]\nnever = "counted"\nname = "Lost"'
    )
    found = simsoccer.run_scenario(tmp_path / "s.toml")
    assert found.passed
    assert found.summary().endswith("note: no robot counted 'Lost', but one counted 'lost'.")


@pytest.mark.parametrize(
    ("expected", "message"),
    [
        ('never = "counted"', "needs the key 'name'"),
        ('never = "counted"\nname = ""', "none that a team can give"),
        ('always = "counted"\nname = "a"', "a count starts at 0"),
        ('always = "measured"\nname = "a"', "every value would do"),
        ('never = "measured"\nname = "a"\nat_least = 2\nat_most = 1', "Swap them"),
        ('never = "measured"\nname = "a"\nat_least = nan', "at_least"),
        ('never = "goal"\ntimes = 2', "'times' means nothing"),
    ],
)
def test_a_mistaken_expectation_is_refused(tmp_path, expected, message):
    (tmp_path / "s.toml").write_text(f"[[expect]]\n{expected}")
    with pytest.raises(InputError, match=message):
        simsoccer.run_scenario(tmp_path / "s.toml")
