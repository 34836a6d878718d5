import json
import tomllib
from pathlib import Path

import numpy as np
import pytest

import simsoccer
from simsoccer import InputError, optimize
from simsoccer.core.errors import RunError
from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.optimize import run
from simsoccer.lab.optimize.advice import advise
from simsoccer.lab.optimize.methods import make_search
from simsoccer.lab.optimize.outcome import Validation
from simsoccer.lab.optimize.plan import Plan, read_plan
from simsoccer.lab.optimize.subjects import make_objective
from tests.lab.small import running, wait_for

WALKER = """
import os, time
from simsoccer import Agent, Command, Params, Walk, param


class WalkerParams(Params):
    speed: float = param(0.1, unit="m/s", range=(0.0, 0.4), doc="Ahead.")
    idle: int = param(3, range=(0, 9), doc="Nothing <b>at all</b>.")
    name: str = param("a", choices=("a", "b"), doc="No number.")


class Walker(Agent):
    Parameters = WalkerParams

    def step(self, sensors):
        if sensors.time == 0 and not os.getenv("SIMSOCCER_FILE_NOTES") and (log := os.getenv("WALKER_LOG")):
            with open(log, "a") as file:
                print(file=file)
            while os.path.getsize(log) > 12:
                time.sleep(0.02)
        return Command(Walk(self.params.speed, 0.0, 0.0))
"""
RACE = """
seconds = 3
sensors = "truth"
[ball]
position = [[0.35, 0.45], 0.0]
[[robots]]
side = "home"
number = 2
position = [0.0, 0.0]
[[expect]]
eventually = "in_region"
x = [0.5, 2.0]
y = [-1.0, 1.0]
"""
PLAN = {
    "team": "walker.py", "parameters": ["speed"], "scenarios": ["race.toml"], "objective": "time",
    "games": 1, "matches": 40, "validation": 8, "timeout": 0,
}  # fmt: skip


@pytest.fixture
def plan(tmp_path, monkeypatch, runner):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "Runner", lambda workers, cluster: runner)
    Path("walker.py").write_text(WALKER)
    Path("race.toml").write_text(RACE)

    def write(**changes):
        keys = {key: value for key, value in (PLAN | changes).items() if value is not None}
        ranges = "".join(f"ranges.{name} = {ends}\n" for name, ends in keys.pop("ranges", {}).items())
        Path("plan.toml").write_text("".join(f"{key} = {json.dumps(keys[key])}\n" for key in keys) + ranges)
        return "plan.toml"

    return write


@pytest.mark.parametrize("method", ["cma-es", "spsa", "nelder-mead"])
def test_each_method_climbs_a_noisy_hill(method):
    top, random = np.array([0.8, 0.3, 0.6]), np.random.default_rng(0)
    search = make_search(Plan(team="", parameters=("*",), matches=1, method=method), np.full(3, 0.15))
    for _ in range(60):
        points = search.ask()
        assert all(0 <= point.min() <= point.max() <= 1 for point in points)
        search.tell([-((point - top) ** 2).sum() + random.normal(0, 0.005) for point in points])
    assert search.centre == pytest.approx(top, abs=0.12)


def test_it_finds_a_gain_and_writes_a_team_and_a_report(plan, cli):
    ran = cli("optimize --json --out out", plan(parameters=["*"], title="<i>race</i>"))
    found = json.loads(ran.out)
    validation = found["validation"]
    assert 0 < validation["interval"][0] < validation["mean_gain"] < validation["interval"][1]
    assert validation["p_value"] < 0.05
    assert tomllib.loads(Path("out/best.toml").read_text())["parameters"] == found["tuned"]
    assert found["tuned"]["speed"] > 0.15
    assert isinstance(found["tuned"]["idle"], int)
    assert simsoccer.run_scenario("race.toml", team="out/best.toml", seeds=3).pass_rate == 1
    report = Path("out/report.html").read_text()
    assert "&lt;i&gt;race" in report
    assert "<b>at all" not in report


def test_a_parameter_that_does_nothing_is_said_to_gain_nothing(plan, cli):
    assert "No real gain was found" in cli("optimize", plan(parameters=["idle"], matches=8)).out


def test_a_users_function_is_the_objective(plan):
    Path("slow.py").write_text("def score(result, side):\n    return -result.stats[side].possession\n")
    found = optimize(plan(objective="slow.py:score", ranges={"speed": [0.02, 0.3]}, method="spsa"))
    assert 0.02 <= found.tuned["speed"] < 0.1
    Path("slow.py").write_text("def score(result, side):\n    return float('nan')\n")
    with pytest.raises(RunError, match="returned nan"):
        optimize("plan.toml", out="other")


def test_a_killed_run_resumes_to_the_same_result(plan, monkeypatch):
    unbroken = optimize(plan(), out="unbroken")
    log = Path("log").resolve()
    with monkeypatch.context() as patch:
        patch.setenv("WALKER_LOG", str(log))
        patch.setenv("TMPDIR", str(log.parent))
        with running("simsoccer", "optimize", "plan.toml", "--out", "killed", "--workers", 1):
            wait_for(lambda: log.exists() and log.stat().st_size > 12)
    progress = []
    resumed = optimize("plan.toml", out="killed", on_progress=progress.append)
    assert (resumed.generations, resumed.validation) == (unbroken.generations, unbroken.validation)
    assert 0 < len(progress) <= 40 + 16 - 10


def test_a_stated_option_overrules_the_scenario_even_at_its_default(plan):
    def sensors(**changes):
        objective = make_objective(read_plan(plan(**changes), {}))
        return objective._job({}, objective.trials(0, 1)[0], 0).options.sensors

    assert (sensors(), sensors(sensors="percepts")) == ("truth", "percepts")


def test_a_bad_option_is_not_blamed_on_the_file(plan):
    with pytest.raises(InputError, match=r"^options: .*'spsa'"):
        optimize(plan(), method="spas")


def test_a_team_that_always_fails_ends_the_run_with_its_line(plan):
    Path("walker.py").write_text(WALKER.replace("self.params.speed", "self.params.sped"))
    for _ in "first", "resumed":
        with pytest.raises(RunError, match=r'(?s)all 8 matches so far went wrong.*walker\.py", line 21'):
            optimize(plan(), out="out")
    assert not Path("out/best.toml").exists()


def test_a_team_that_fails_only_on_some_values_is_tuned(plan):
    Path("walker.py").write_text(
        WALKER.replace("return", "assert self.params.speed >= 0.1, 'too slow'; return")
    )
    found = optimize(plan(matches=16), out="out")
    assert found.troubled
    assert "too slow" in found.trouble
    assert optimize("plan.toml", out="out").trouble == found.trouble


def test_an_edited_result_is_not_replaced(plan):
    best = Path(optimize(plan(matches=8), out="out").best)
    best.write_bytes(best.read_bytes().replace(b"\n", b"\r\n"))
    optimize("plan.toml", out="out", matches=16)
    best.write_text(edited := best.read_text() + "idle = 7\n")
    with pytest.raises(InputError, match=r"best\.toml: has been edited"):
        optimize("plan.toml", out="out", matches=24)
    assert best.read_text() == edited
    best.rename("mine.toml")
    assert optimize("plan.toml", out="out").generations[-1].matches == 8


def test_a_changed_team_is_not_mixed_with_old_scores(plan):
    optimize(plan(matches=8), out="out")
    Path("walker.py").write_text(WALKER.replace("0.0, 0.0", "0.0, 0.1"))
    with pytest.raises(InputError, match=r"walker\.py"):
        optimize("plan.toml", out="out")


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"parameters": ["sped"]}, "'sped'.*speed"),
        ({"parameters": ["walk.*"]}, "matches no number"),
        ({"parameters": ["name"]}, "no range"),
        ({"parameters": []}, "parameters"),
        ({"ranges": {"speed": [0.2, 0.2]}}, "'speed', 0.2 to 0.2, is empty"),
        ({"ranges": {"speed": [0.3, 0.1]}}, "is empty"),
        ({"ranges": {"speed": [0.0, 9.0]}}, "Keep within 0 to 0.4"),
        ({"ranges": {"idle": [1, 2]}}, "idle"),
        ({"matches": None}, "no budget"),
        ({"matches": 3}, "at least 8"),
        ({"objective": "none.py:score"}, "none.py"),
        ({"scenarios": None}, "needs scenarios"),
        ({"against": ["idle"]}, "Keep one"),
        ({"half": 5}, "'half' means nothing with 'scenarios'"),
        ({"league": "aibo2006"}, "'league' means nothing with 'scenarios'"),
        ({"kick": "dive"}, "'kick' means nothing for a team"),
        ({"method": "nelder-mead", "population": 8}, "'population' means nothing"),
        ({"Games": 3}, "'games' is given twice"),
        ({"ranges": {"speed": [0.1, 0.2], "Speed": [0.2, 0.3]}}, "given twice"),
    ],
)
def test_a_bad_plan_is_refused(plan, changes, complaint):
    with pytest.raises(InputError, match=rf"plan\.toml.*{complaint}"):
        optimize(plan(**changes))


def test_a_gain_of_nothing_has_no_minus_sign():
    words = Validation(20, -1e-17, (-0.001, 0.45), 1.0, False, "goals a game").in_words()
    assert "+0.00 goals a game, 95% interval +0.00 to +0.45" in words


def test_a_teams_own_figure_is_the_objective(plan, capfd, monkeypatch):
    monkeypatch.setattr(run.products, "write", lambda *_: None)  # Its plots take most of the time.
    noting = "self.trace.measure('off', abs(self.params.speed - 0.3)); "
    noting += "self.trace.count('fast', self.params.speed > 0.2)"
    Path("walker.py").write_text(WALKER.replace("return", f"{noting}; return"))
    Path("race.toml").write_text(RACE.replace("seconds = 3", "seconds = 0.1"))
    found = optimize(plan(objective="-measure:off", matches=24, validation=4), out="a")
    assert (found.tuned["speed"] > 0.15, found.validation.unit) == (True, "lower mean off")
    optimize(plan(objective="count:fsat", matches=4, population=4, validation=4), out="c")
    assert "gave no 'fsat' in the first generation. Did you mean 'fast'?" in capfd.readouterr().err
    with pytest.raises(RunError, match=r"measured no 'of' in a match\. Did you mean 'off'"):
        optimize(plan(objective="measure:of", population=4), out="d")


def test_without_a_gain_it_says_what_would_find_one(plan, cli):
    seed = "int(1e6 * self.params.speed) + self.setup.seed"
    noisy = f"self.trace.measure('luck', np.random.default_rng({seed}).normal())"
    Path("walker.py").write_text("import numpy as np" + WALKER.replace("return", f"{noisy}; return"))
    Path("race.toml").write_text(RACE.replace("seconds = 3", "seconds = 0.1"))
    ran = cli("optimize --out out --json --gain 0.5", plan(objective="measure:luck", matches=8))
    advice = json.loads(ran.out)["validation"]["advice"]
    assert (advice["gain"], advice["matches"]) == (0.5, 2 * advice["validation"])
    assert optimize(resume="out").as_dict()["validation"]["advice"] == advice
    again = cli("optimize --resume out --gain 0.5").out
    assert "that validation takes about" in again
    for text in again, Path("out/report.html").read_text():
        assert f"A gain of 0.5 takes validation = {advice['validation']}:" in text


def test_the_advised_validation_finds_the_gain_four_times_in_five():
    random, found = np.random.default_rng(0), []
    for _ in range(60):
        advice = advise(random.normal(0, 2, 10).tolist(), 1.0, 2, 4)
        found.append(paired_t_test(random.normal(1, 2, advice.validation // 2)).p_value < 0.05)
    assert np.mean(found) == pytest.approx(0.8, abs=0.12)
    assert advise([0.0] * 10, 1.0, 2, 4) is None
