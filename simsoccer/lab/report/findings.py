"""Which differences are real, and how to say so in plain words."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from simsoccer.lab.inference import TTest, holm, samples_needed
from simsoccer.lab.report.markup import Html, counted, details, join, note, signed, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.tally import Matchup

_ALPHA = 0.05
_FEWEST_TO_PLAN = 3  # samples
_POOLED_WEIGHT = 10  # samples
_MOST_WORTH_PLAYING = 20_000  # games
_MOST_LISTED = 8  # of each kind; the rest are folded away


class Finding(NamedTuple):
    matchup: Matchup
    test: TTest
    p_value: float  # corrected for the number of matchups
    more_games: int | None  # that would probably decide it; None if that cannot be said

    @property
    def real(self) -> bool:
        return self.p_value < _ALPHA


def find(matchups: Iterable[Matchup]) -> list[Finding]:
    """The surest first."""
    tested = [(matchup, matchup.difference.t_test()) for matchup in matchups]
    corrected = holm([test.p_value for _, test in tested])
    pooled = sum(m.difference.squares for m, _ in tested) / max(sum(t.count - 1 for _, t in tested), 1)
    findings = [
        Finding(matchup, test, p_value, _more_games(matchup, pooled, _ALPHA / len(tested)))
        for (matchup, test), p_value in zip(tested, corrected, strict=True)
    ]
    return sorted(findings, key=lambda finding: finding.test.p_value)


def _more_games(matchup: Matchup, pooled: float, alpha: float) -> int | None:
    samples = matchup.difference
    if samples.count < _FEWEST_TO_PLAN or abs(samples.mean) < 1e-9:
        return None
    # Of many small matchups some have little scatter by luck, so each leans on the variance of all.
    variance = (samples.squares + _POOLED_WEIGHT * pooled) / (samples.count - 1 + _POOLED_WEIGHT)
    more = max(samples_needed(samples.mean, variance, alpha) - samples.count, 1)
    games = more * (1 if matchup.first == matchup.second else 2)
    return round(games, 2 - len(str(games)))  # Two figures are more than the estimate is worth.


def summary(findings: Sequence[Finding], names: Names) -> list[Html]:
    if not findings:
        return [tag("p", "No game has been played to its end, so nothing can be said yet.", class_="lead")]
    real = [finding for finding in findings if finding.real]
    parts = [tag("p", _lead(findings, real, names), class_="lead")]
    for kind, group in (("real", real), ("undecided", [each for each in findings if not each.real])):
        items = [_item(finding, names) for finding in group]
        if items:
            parts.append(tag("ul", *items[:_MOST_LISTED], class_="findings"))
        if rest := items[_MOST_LISTED:]:
            parts.append(
                details(counted(len(rest), f"more {kind} difference"), tag("ul", *rest, class_="findings"))
            )
    among = f"any of these {len(findings)} comparisons" if len(findings) > 1 else "this comparison"
    method = note(
        f"Between equal teams, luck would make {among} look real in at most one report in twenty",
        " (paired t-tests with Holm's correction). The p-values are corrected and the intervals are not,"
        " so an interval may miss 0 while its difference is undecided."
        if len(findings) > 1
        else " (a t-test).",
        " That holds for a number of games fixed beforehand. A run that was stopped because of its results"
        " overstates the difference; after a sequential test, trust that test's verdict.",
    )
    return [*parts, method]


def _lead(findings: Sequence[Finding], real: Sequence[Finding], names: Names) -> Html:
    if len(findings) == 1 and findings[0].matchup.first == findings[0].matchup.second:
        return join("One side is favoured." if real else "There is no evidence that either side is favoured.")
    if not real:
        return join("No difference is proven yet: luck could explain these results.")
    if len(findings) == 1:
        return join(names(_ahead_first(real[0])[0]), " is the better team.")
    verb = "is" if len(real) == 1 else "are"
    count = f"{len(real)} of the {len(findings)} differences {verb} shown to be real."
    beaten = {_ahead_first(finding) for finding in real}
    for team in names.colours:
        others = [other for other in names.colours if other != team]
        if others and all((team, other) in beaten for other in others):
            return join(names(team), " is better than every other team. ", count)
    return join(count)


def _ahead_first(finding: Finding) -> tuple[str, str]:
    first, second = finding.matchup.first, finding.matchup.second
    return (first, second) if finding.test.mean >= 0 else (second, first)


def _item(finding: Finding, names: Names) -> Html:
    matchup, test = finding.matchup, finding.test
    ahead, behind = map(names, _ahead_first(finding))
    by = f" by {abs(test.mean):.2f} goals a game"
    sign, levels = (-1 if test.mean < 0 else 1), [0.95]
    if matchup.first == matchup.second:
        words = join(ahead, f" against itself: home minus away is {signed(test.mean)} goals a game.")
        sign, levels = 1, [0.95, 0.99]
    elif finding.real:
        words = join(ahead, " is better than ", behind, f",{by}.")
    elif abs(test.mean) < 1e-9:
        words = join(ahead, " and ", behind, " are level on goals.")
    else:
        words = join(ahead, " leads ", behind, f"{by}, which could be luck.")
    evidence = [counted(matchup.games, "game")]
    for level in levels:
        at = matchup.difference.t_test(level)
        if at.low is not None and at.high is not None:
            low, high = sorted((sign * at.low, sign * at.high))
            evidence.append(f"{level:.0%} interval {signed(low)} to {signed(high)}")
    if test.count > 1:
        evidence.append("p < 0.001" if finding.p_value < 0.001 else f"p = {finding.p_value:.3f}")
    badge = (
        tag("span", "Real", class_="badge real") if finding.real else tag("span", "Undecided", class_="badge")
    )
    return tag("li", badge, tag("div", words, _outlook(finding), tag("small", " · ".join(evidence))))


def _outlook(finding: Finding) -> str:
    if finding.real:
        return ""
    if finding.test.count < _FEWEST_TO_PLAN:
        return " There are too few games to say how many more are needed."
    if finding.more_games is None or finding.more_games > _MOST_WORTH_PLAYING:
        return f" A gap this small would not show in {_MOST_WORTH_PLAYING:,} more games."
    return f" If the gap holds, about {counted(finding.more_games, 'more game')} should show it."
