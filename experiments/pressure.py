"""An objective for `optimize` that is less noisy than goals alone."""

from simsoccer import Result


def goals_and_pressure(result: Result, side: str) -> float:
    """The goal difference, and a share of a goal for each shot on target more than the other side's."""
    ours, theirs = result.stats[side], result.stats["away" if side == "home" else "home"]
    lead = (result.score[0] - result.score[1]) * (1 if side == "home" else -1)
    return lead + 0.15 * (ours.shots - theirs.shots)
