"""The files that an optimisation writes: the tuned team or robot, and the report."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from simsoccer.core.output import REPORT_PAGE, write_text
from simsoccer.core.toml_text import toml_value
from simsoccer.lab.database import REPORT
from simsoccer.lab.optimize.ledger import Ledger
from simsoccer.lab.optimize.objective import Objective
from simsoccer.lab.optimize.outcome import COUNTED, Optimization
from simsoccer.lab.optimize.plan import Plan
from simsoccer.lab.optimize.space import Axis
from simsoccer.lab.report.figures import INK, MUTED, figure, gallery, plot
from simsoccer.lab.report.markup import Html, note, signed, table, tag
from simsoccer.lab.report.page import Section, fact_list, page
from simsoccer.match.packing.engine import listed, versions

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BLUE = "#2563c9"


def write(found: Optimization, plan: Plan, objective: Objective[Any, Any], ledger: Ledger) -> None:
    folder = Path(found.out)
    best, report = objective.best_file(found.tuned, folder), _report(found, plan, objective)
    ledger.write_best(f"# {found.verdict}\n{best}", found.generations[-1].matches)
    write_text(folder / REPORT, report, REPORT_PAGE)


def _report(found: Optimization, plan: Plan, objective: Objective[Any, Any]) -> str:
    validation, axes, counted = found.validation, objective.space.axes, COUNTED[found.subject]
    headline = {
        f"Gain, {validation.unit}": signed(validation.mean_gain),
        "p": f"{validation.p_value:.2g}",
        "Generations": str(len(found.generations)),
        f"{counted.capitalize()} searched": f"{found.generations[-1].matches:,}",
    }
    verdict = [tag("p", text) for text in (found.verdict, found.advice) if text]
    if found.troubled:
        example = found.trouble.partition("\n")[0]
        verdict.append(note(f"{found.troubled} {counted} crashed, hung or had a robot's fault. {example}"))
    rows = [
        (each.name, toml_value(each.start), toml_value(found.tuned[each.name]),
         f"{each.low:g} to {each.high:g}", "" if each.unit == "1" else each.unit, each.doc)
        for each in axes
    ]  # fmt: skip
    facts = {
        "Method": plan.method,
        "Objective": plan.measure,
        "Played": objective.played,
        **{f"Commit of {name}": commit for name, commit in objective.commits.items()},
        "Seed": str(plan.seed),
        "Versions": listed(versions()),
    }
    caveat = "Candidates are scattered round the best guess, so they score less than it would."
    sections = [
        Section("Validation", verdict),
        Section("Learning curve", [figure("Mean score of each generation", _curve(found)), note(caveat)]),
        Section("Parameters", [
            table(("Parameter", "Start", "Tuned", "Range", "Unit", "Meaning"), rows, "words"),
            note("Noise moves parameters too: a move alone does not show that one matters."),
            gallery(*(figure(each.name, _path(found, each)) for each in axes), small=True),
        ]),
        Section("Set-up", [fact_list(facts)]),
    ]  # fmt: skip
    return page(found.title, headline, sections)


def _curve(found: Optimization) -> Html:
    matches, scores = np.array([(each.matches, each.mean_score) for each in found.generations]).T
    reach = max(1, len(scores) // 8)
    smooth = [scores[max(0, at - reach) : at + reach + 1].mean() for at in range(len(scores))]

    def draw(axes: "Axes") -> None:
        axes.plot(matches, scores, "o", color=_BLUE, alpha=0.35, markersize=4)
        axes.plot(matches, smooth, color=_BLUE)
        axes.set_xlim(0, 1.04 * matches[-1])
        axes.locator_params(nbins=5)
        axes.set_xlabel(f"{COUNTED[found.subject]} so far", color=MUTED)
        axes.set_ylabel("score", color=MUTED)

    return plot(draw, "The mean score of each generation, and its running mean", size=(5.0, 2.8))


def _path(found: Optimization, axis: Axis) -> Html:
    def draw(axes: "Axes") -> None:
        values = [axis.start, *(each.values[axis.name] for each in found.generations)]
        axes.axhline(axis.start, color=INK, linewidth=0.8, linestyle=":")
        axes.plot(values, color=_BLUE, marker="o", markersize=4, markevery=[-1])
        spare = 0.04 * (axis.high - axis.low)
        axes.set_ylim(min(axis.low, axis.start) - spare, max(axis.high, axis.start) + spare)
        axes.locator_params(axis="x", integer=True, nbins=4)
        axes.locator_params(axis="y", nbins=4)
        axes.set_xlabel("generation", color=MUTED)

    return plot(draw, "Its value after each generation, over its whole range")
