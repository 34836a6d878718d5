"""Is home or away favoured? unsw2006 plays itself on 400 seeds, as side-bias.toml says.

    python experiments/side_bias.py [GAMES]

It resumes from results/side-bias, and exits with 1 unless the 99% interval of the difference holds 0.
"""

import sys
from pathlib import Path

from simsoccer.cli.batches import batch_progress
from simsoccer.lab.inference import paired_t_test
from simsoccer.lab.tournament.run import tournament


def main(games: int | None) -> bool:
    with batch_progress(kept=True) as on_progress:
        played = tournament(Path(__file__).with_name("side-bias.toml"), games=games, on_progress=on_progress)
    scores = [game.result.score for game in played.games() if game.result is not None]
    test = paired_t_test((home - away for home, away in scores), confidence=0.99)
    home, away = (sum(goals) for goals in zip(*scores, strict=True))
    print(f"{len(scores)} of {played.planned} matches played; home scored {home} and away {away}")
    if test.low is None or test.high is None:
        print("They are too few, or too alike, for an interval.")
        return False
    print(
        f"home minus away: {test.mean:+.3f} goals a match, 99% interval {test.low:+.3f} to {test.high:+.3f}"
    )
    return len(scores) == played.planned and test.low <= 0 <= test.high


if __name__ == "__main__":
    sys.exit(not main(int(sys.argv[1]) if len(sys.argv) > 1 else None))
