"""Experiment files, as people write and save them."""

import pytest

from simsoccer.core.errors import InputError
from simsoccer.lab.optimize import plan as optimisation
from simsoccer.lab.optimize.subjects import make_objective
from simsoccer.lab.tournament import plan as tournament

CUP = 'title = "Café"\nteams = ["idle", { name = "B", team = "idle" }]\nformat = "knockout"\nhalf = 60.0\n'
TEAM = """\
title = "Café"
team = "chaser"
parameters = ["keeper.depth"]
method = "spsa"
half = 60.0
[ranges]
keeper.depth = [0.1, 0.3]
"""
ROBOT = 'title = "Café"\nrobot = "ers7"\nkick = "dive"\nparameters = ["dive.1.at"]\nhours = 60.0\n'


def read(path, text, encoding="utf-8"):
    path.write_bytes(text.encode(encoding))
    if "teams" in text.casefold():
        return tournament.read_plan([path], {})[0]
    request = optimisation.read_plan(path, {})
    task = request.task
    return task.title, task.method, task.half, task.hours, make_objective(request).space.axes


@pytest.mark.parametrize("text", [CUP, TEAM, ROBOT], ids=["tournament", "team", "robot"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_untidy_file_is_the_same_plan(tmp_path, text, encoding):
    untidy = text.replace("60.0", "60").replace("\n", "  \r\n").replace("title", " Title")
    for name in ("knockout", "spsa", "keeper.depth", "dive", "ers7"):
        untidy = untidy.replace(name, name.upper())
    assert read(tmp_path / "plan.toml", untidy, encoding) == read(tmp_path / "plan.toml", text)


@pytest.mark.parametrize("text", [CUP, TEAM, ROBOT], ids=["tournament", "team", "robot"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("title", "titel", "Did you mean 'title'"),
        ("60.0", "60,5", "with a point"),
        ("60.0", "nan", "'h.*' is nan"),
        ("60.0", "-60", "'h.*' is -60"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, old, new, words):
    with pytest.raises(InputError, match=rf"plan\.toml: .*{words}"):
        read(tmp_path / "plan.toml", text.replace(old, new))


@pytest.mark.parametrize(
    "line", ["half = 9", "sensors = 'camera'", "physics = 'planar'", "against = ['idle']"]
)
def test_what_a_robots_trials_would_ignore_is_refused(tmp_path, line):
    with pytest.raises(InputError, match=rf"plan\.toml: '{line.split()[0]}' means nothing for a robot"):
        read(tmp_path / "plan.toml", ROBOT + line)


@pytest.mark.parametrize(
    ("command", "text", "words"),
    [
        (
            "tournament",
            "teams = [" + "".join(f"{{name='{n}',team='idle'}}," for n in range(20_000)) + "]",
            "200",
        ),
        ("optimize", "population = 1000\ngames = 100000\nhours = 1\n" + TEAM, "within 100000"),
    ],
    ids=["teams", "generation"],
)
def test_a_huge_plan_is_refused_quickly(capped, tmp_path, command, text, words):
    (tmp_path / "plan.toml").write_text(text, encoding="utf-8")
    ran = capped(f"{command} plan.toml")
    assert (ran.status, ran.err.count("\n"), words in ran.err) == (2, 1, True)
