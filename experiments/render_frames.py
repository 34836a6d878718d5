"""Render the frames, masks and plain colours from which the shipped colour table is trained.

python experiments/render_frames.py DIR
"""

import argparse
from pathlib import Path

from simsoccer.tools.vision.footage import render_folder

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument("--frames", type=int, default=30, help="for each hall")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--league", default="aibo2006")
    args = parser.parse_args()
    render_folder(args.folder, frames=args.frames, seed=args.seed, league=args.league)
