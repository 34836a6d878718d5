"""The parameters that a team lists as unused. `experiments/unused_parameters.py` looks for others."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.params import describe, overridden
from simsoccer.lab.optimize.space import Space
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import builtin_teams, load_team, loaded_params

TEAMS = [name for name in builtin_teams() if name != "idle"]


def params_of(name, changes=None):
    return overridden(loaded_params(load_team(name)), changes or {})


def unused(name, changes=None):
    return {each.name for each in describe(params_of(name, changes)) if each.unused}


def far_from(parameter):
    if isinstance(parameter.value, bool):
        return not parameter.value
    return max(parameter.range, key=lambda end: abs(end - parameter.value))


@pytest.mark.parametrize(
    ("name", "changes"), [*((name, {}) for name in TEAMS), ("unsw2006", {"roles.method": "dibs"})]
)
def test_those_listed_change_nothing(name, changes):
    listed = [each for each in describe(params_of(name, changes)) if each.unused]
    extremes = {each.name: far_from(each) for each in listed if not isinstance(each.value, str)}
    assert extremes
    digests = set()
    for values in (changes, changes | extremes):
        with Match(
            replace(load_team(name), parameters=values), "chaser", MatchOptions(half=6, players=3)
        ) as match:
            result = match.run()
        assert result.faults == []
        digests.add(result.digest)
    assert len(digests) == 1


def test_the_list_follows_the_chosen_methods():
    assert "roles.dibs.period" in unused("unsw2006")
    assert "roles.dibs.period" not in unused("unsw2006", {"roles.method": "dibs"})
    assert "radio.interval" in unused("cmu1999")
    assert "radio.interval" not in unused("cmu1999", {"roles.method": "unsw2006"})


def test_list_marks_them(cli):
    lines = {line.split()[0]: line for line in cli("list austin2003").out.splitlines()}
    assert "Unused, as this team searches in its own way." in lines["find_ball.spin_speed"]
    assert "Unused" not in lines["keeper.depth"]
    listed = json.loads(cli("list austin2003 --json").out)
    assert {each["name"] for each in listed if each["unused"]} == unused("austin2003")


def test_optimize_skips_them_with_a_warning(cli):
    Path("tune.toml").write_text(
        'team = "cmu1999"\nparameters = ["keeper.*"]\nhalf = 1\nplayers = 1\nmethod = "spsa"\n'
        "matches = 16\nvalidation = 4\n[ranges]\nkeeper.reach = [0.1, 0.3]"
    )
    ran = cli("optimize tune.toml --workers 1 --json")
    assert ran.status == 0, ran
    assert list(json.loads(ran.out)["tuned"]) == ["keeper.depth"]
    assert ran.err.count("Warning: not tuning keeper.reach, keeper.hurry_within") == 1


def test_a_search_of_unused_ones_alone_is_refused():
    with pytest.raises(InputError, match=r"nothing to tune: find_ball\.spin_speed \(unused, as this team"):
        Space(describe(params_of("austin2003")), ["find_ball.spin_speed"], {})


def test_one_is_tuned_along_with_the_switch_that_puts_it_to_use():
    names = ["localization.miss_chance", "localization.negative_information"]
    assert [axis.name for axis in Space(describe(params_of("unsw2006")), names, {}).axes] == names
