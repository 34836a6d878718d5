"""An objective for `optimize` that is less noisy than goals alone."""

from simsoccer import Result


def goals_and_pressure(result: Result, side: str) -> float:
    """The goal difference, and a share of a goal for each shot on target more than the other side's."""
    ours, theirs = result.stats[side], result.stats["away" if side == "home" else "home"]
    lead = (result.score[0] - result.score[1]) * (1 if side == "home" else -1)
    return lead + 0.15 * (ours.shots - theirs.shots)


def goals_ground_and_passes(result: Result, side: str) -> float:
    """The goal difference, with a little for time in their third and for passes that arrive."""
    ours, lead = result.stats[side], (result.score[0] - result.score[1]) * (1 if side == "home" else -1)
    ground = ours.time_by_zone["offensive"] - ours.time_by_zone["defensive"]
    return lead + ground / 300 + 0.1 * (ours.passes_completed - 0.6 * ours.passes)
