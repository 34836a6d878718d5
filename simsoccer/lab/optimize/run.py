"""Run an optimisation, or resume it: search, validate, and write the result and the report."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from msgspec import to_builtins
from msgspec.structs import replace

from simsoccer.core.checking import checked, given_values
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.randomness import derive_seed
from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.optimize import products
from simsoccer.lab.optimize.advice import advise
from simsoccer.lab.optimize.ledger import BEST, SPENT, Ledger
from simsoccer.lab.optimize.methods import make_search
from simsoccer.lab.optimize.objective import Kept, Objective, Trial
from simsoccer.lab.optimize.outcome import COUNTED, LEVEL, Generation, Optimization, Validation
from simsoccer.lab.optimize.plan import MOST_AT_ONCE, Plan, Request, read_plan
from simsoccer.lab.optimize.space import Values
from simsoccer.lab.optimize.subjects import make_objective
from simsoccer.lab.progress import Progress
from simsoccer.lab.resuming import stored_run
from simsoccer.match.packing.engine import hash_of

_FRESH = 2**40  # Seeds from here on are never the search's.
_SEARCH = (
    "matches",
    "hours",
    "method",
    "population",
    "step",
    "validation",
    "gain",
    "title",
)  # They change no score.


def optimize(
    file: str | Path | None = None,
    *,
    out: str | Path | None = None,
    resume: str | Path | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Optimization:
    """Tune the team or the robot that `file` names, in the folder `out`; or resume there.

    The options are the keys of that file, and overrule it. With `resume`, the task is the one that this
    folder has kept. Bad input raises `InputError`.
    """
    if resume is not None:
        folder, setup = stored_run(resume, "optimize", options | {"file": file, "out": out}, _SEARCH)
        request, kept = _stored_request(folder, setup.plan, options), Kept(setup, folder)
    elif file is None:
        raise InputError("there is nothing to tune. Give an optimisation's file, or a folder with --resume.")
    else:
        request, kept = read_plan(file, options), None
        folder = Path("results", request.file.stem) if out is None else Path(os.path.expanduser(out))
    plan, path = request.task, request.file
    if plan.matches is None and plan.hours is None:
        raise InputError(f"{path}: there is no budget. Add matches = N, hours = H or both.")
    objective = make_objective(request, kept)
    with Runner(workers, cluster) as runner, Ledger(folder, writing=True) as ledger:
        ledger.check_best()
        if kept is None:
            objective.settle(ledger, runner, {"task": to_builtins(plan)})
        else:
            ledger.replan(kept.setup, kept.setup.plan | {"task": to_builtins(plan)})
        run = _Run(plan, objective, runner, ledger, on_progress)
        generations = run.search(path)
        validation = run.validate(generations[-1].values, len(generations))
        title = plan.title or f"Tuning {plan.team or plan.robot}"
        found = Optimization(
            title, objective.subject, str(folder), str(folder / BEST), plan.method,
            {axis.name: axis.start for axis in objective.space.axes}, generations[-1].values, generations,
            validation, ledger.count(troubled=True), ledger.first_error(), objective.commits,
        )  # fmt: skip
        run.announce("Calibrating" if objective.subject == "robot" else "Writing the report")
        products.write(found, plan, objective, ledger)
    return found


def _stored_request(folder: Path, kept: dict[str, Any], options: Mapping[str, object]) -> Request[Plan]:
    if not kept:
        raise InputError(
            f"{folder}: was written before an optimisation kept a copy of its task. Resume it with the "
            "command that started it."
        )
    plan = checked(given_values(kept["task"]) | given_values(options), Plan, source="options")
    return Request(plan, folder, set())


class _Run:
    def __init__(
        self,
        plan: Plan,
        objective: Objective[Any, Any],
        runner: Runner,
        ledger: Ledger,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._plan, self._objective, self._runner, self._ledger = plan, objective, runner, ledger
        self._on_progress, self._note, self._counted = on_progress, "", COUNTED[objective.subject]
        self._began, self._played = time.monotonic() - (ledger.noted(SPENT) or 0.0), ledger.count()
        checks = objective.trials(0, plan.validation)
        self._checks = len(checks) + sum(not objective.is_even(trial) for trial in checks)
        self._planned = plan.matches and plan.matches + self._checks

    def search(self, path: Path) -> list[Generation]:
        plan, space = self._plan, self._objective.space
        search, matches = make_search(plan, space.start), 0
        generations: list[Generation] = []
        # Where the time ran out is kept, so that a run that is killed in its validation ends the same.
        stop = f"generations of {hash_of(replace(plan, gain=None))}"
        while len(generations) != self._ledger.noted(stop):
            candidates = [space.values(point) for point in search.ask()]
            trials = self._objective.trials(
                derive_seed(plan.seed, "search", str(len(generations))), plan.games
            )
            if (size := len(candidates) * len(trials)) > MOST_AT_ONCE:
                raise InputError(
                    f"{path}: a generation would take {size} {self._counted}. "
                    f"Lower 'population' or 'games', to keep within {MOST_AT_ONCE}."
                )
            wanted = [(values, trial) for values in candidates for trial in trials]
            if plan.matches is not None and matches + len(wanted) > plan.matches:
                if generations:
                    break
                raise InputError(
                    f"{path}: 'matches' is too few for a generation. Give at least {len(wanted)}."
                )
            if generations and self._out_of_time(wanted):
                self._ledger.note(stop, len(generations))
                break
            scores = self._candidates_scores(wanted, len(trials))
            if not generations:
                self._objective.check_first_generation()
            search.tell(scores)
            matches += len(wanted)
            generations.append(Generation(matches, fmean(scores), space.values(search.centre)))
            self._note = f"Generation {len(generations)} scored {fmean(scores):+z.2f}"
        return generations

    def validate(self, tuned: Values, generations: int) -> Validation:
        """A longer search in the same folder gets other seeds, so no set of them is tested twice."""
        plan, objective = self._plan, self._objective
        self._note, self._planned = "Validating", self._planned or self._played + self._checks
        trials = objective.trials(_FRESH + derive_seed(plan.seed, "check", str(generations)), plan.validation)
        start: Values = {}
        wanted = [(tuned, trial) for trial in trials]
        wanted += [(start, trial) for trial in trials if not objective.is_even(trial)]
        by_seed: dict[int, list[float | None]] = defaultdict(list)
        for (values, trial), score in zip(wanted, self._scores(wanted), strict=True):
            by_seed[trial.seed].append(score if score is None or values is tuned else -score)
        size = len(trials) // len(by_seed)  # A match that crashed or hung takes its seed with it.
        gains = [sum(filter(None, scores)) / size for scores in by_seed.values() if None not in scores]
        test = paired_t_test(gains, 1 - LEVEL)
        interval = None if test.low is None or test.high is None else (test.low, test.high)
        real = test.mean > 0 and test.p_value < LEVEL
        per_seed = plan.validation // len(by_seed), len(wanted) // len(by_seed)
        advice = None if real else advise(gains, plan.gain, *per_seed)
        return Validation(len(gains) * size, test.mean, interval, test.p_value, real, objective.unit, advice)

    def announce(self, note: str) -> None:
        """Work that follows the last match."""
        if self._on_progress is not None:
            self._on_progress(Progress(self._played, self._played, None, [], note, self._counted))

    def _candidates_scores(self, wanted: Sequence[tuple[Values, Trial]], each: int) -> list[float]:
        """A match that crashed or hung counts as the generation's worst."""
        scores, ledger = self._scores(wanted), self._ledger
        if ledger.count(troubled=True) == ledger.count():
            raise RunError(
                f"all {ledger.count()} {self._counted} so far went wrong. The first: {ledger.first_error()}\n"
                "Correct that, and start again with another --out folder."
            )
        worst = min((score for score in scores if score is not None), default=None)
        if worst is None:
            raise RunError(f"all {self._counted} of a generation crashed or hung: {self._objective.trouble}")
        filled = [worst if score is None else score for score in scores]
        return [fmean(filled[first : first + each]) for first in range(0, len(filled), each)]

    def _out_of_time(self, wanted: Sequence[tuple[Values, Trial]]) -> bool:
        if self._plan.hours is None or not self._objective.missing(wanted, self._ledger):
            return False
        return self._spent() + (len(wanted) + self._checks) * self._pace() > 3600 * self._plan.hours

    def _spent(self) -> float:
        return time.monotonic() - self._began

    def _pace(self) -> float:
        return self._spent() / max(self._played, 1)

    def _scores(self, wanted: Sequence[tuple[Values, Trial]]) -> list[float | None]:
        return self._objective.scores(self._runner, wanted, self._ledger, self._count)

    def _count(self) -> None:
        self._played += 1
        self._ledger.note(SPENT, self._spent())
        if self._on_progress is not None:
            left = [] if self._plan.hours is None else [3600 * self._plan.hours - self._spent()]
            left += [(self._planned - self._played) * self._pace()] if self._planned else []
            seconds, trouble = max(min(left), 0.0), replace(self._objective.troubles)
            self._on_progress(
                Progress(self._played, self._planned, seconds, [], self._note, self._counted, trouble)
            )
