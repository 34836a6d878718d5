"""Train the shipped network from nothing, on rendered frames alone.

    python experiments/train_detector.py [--out FILE.onnx] [--steps N] [--seed N] [--threads N]

It needs the extra `learn`, and takes about an hour on one core. Started again, it goes on from the checkpoint
beside the model. No real image is read.
"""

import argparse
from collections import Counter
from pathlib import Path

import torch

from simsoccer.agents.vision.modern.network import SHIPPED
from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.tools.vision.learning.export import save_model
from simsoccer.tools.vision.learning.fitting import Fitting
from simsoccer.tools.vision.learning.model import Model
from simsoccer.tools.vision.learning.random_frames import RandomFrames

BATCH, RATE, REPORT_EVERY = 24, 6e-3, 500


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=SHIPPED)
    parser.add_argument("--steps", type=int, default=16_000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=1)
    given = parser.parse_args()
    torch.manual_seed(given.seed)
    torch.set_num_threads(given.threads)
    fitting, checkpoint = Fitting(Model(), given.steps, RATE), given.out.with_suffix(".checkpoint")
    if checkpoint.exists():
        fitting.resume(torch.load(checkpoint, weights_only=True))
    frames = RandomFrames(load_league("nao2025"), load_robot("nao6"), given.seed * given.steps + fitting.done)
    while fitting.done < given.steps:
        totals, steps = Counter[str](), min(REPORT_EVERY, given.steps - fitting.done)
        for _ in range(steps):
            totals.update(fitting.step([frames.next() for _ in range(BATCH)]))
        print(
            f"{fitting.done} of {given.steps}:",
            *(f"{k} {v / steps:.3f}" for k, v in totals.items()),
            flush=True,
        )
        save_model(fitting.model, given.out)
        torch.save(fitting.state(), unfinished := checkpoint.with_suffix(".part"))
        unfinished.replace(checkpoint)
    checkpoint.unlink()


if __name__ == "__main__":
    main()
