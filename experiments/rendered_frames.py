"""Score vision on frames rendered from real play, in halls that the shipped table was not trained in.

python experiments/rendered_frames.py [--lighting dim] [--classifier boxes]
"""

import argparse
from dataclasses import replace
from math import atan2, degrees

import numpy as np

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import load_table
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.motion.body import KinematicModel
from simsoccer.tools.vision.footage import pixels_of, shots
from simsoccer.tools.vision.survey import survey
from simsoccer.tools.vision.vignetting_fit import corner_error, corrected

WHOLE = 0.98  # of a beacon's bands or of a goal: in full view
CIRCLE_REACH = 7  # times the camera's height: about 1 m for an Aibo


def share(part, whole):
    return f"{part} of {whole} ({part / max(whole, 1):.1%})"


def rates(name, group):
    right, wrong = sum(r.found and not r.wrong_identity for r in group), sum(r.wrong_identity for r in group)
    print(f"{name}: found {share(right, len(group))}, {wrong} with a wrong identity")
    if found := [r for r in group if r.found]:
        distance = np.median([abs(r.distance_error) / r.distance for r in found])
        bearing = degrees(np.median([abs(r.bearing_error) for r in found]))
        print(f"  median error {distance:.1%} and {bearing:.2f} deg")


def report(result):
    rows = result.rows
    groups = {
        "ball within 3 m, half visible": [
            r for r in rows if r.kind == "ball" and r.visible >= 0.5 and r.distance <= 3
        ],
        "ball within 0.3 m, a fifth visible": [
            r for r in rows if r.kind == "ball" and r.visible >= 0.2 and r.distance <= 0.3
        ],
        "beacon in full view": [r for r in rows if r.kind == "beacon" and r.visible >= WHOLE],
        "goal in full view": [r for r in rows if r.kind == "goal" and r.visible >= WHOLE],
        "goal within the frame, 70% unhidden by robots": [
            r for r in rows if r.kind == "goal" and r.framed >= WHOLE and r.visible >= 0.7
        ],
    }
    for name, group in groups.items():
        rates(name, group)
    with_ball = {r.frame for r in rows if r.kind == "ball" and not r.false}
    false = sum(r.kind == "ball" and r.false and r.frame not in with_ball for r in rows)
    print(f"frames without a ball: a false one in {share(false, result.frames - len(with_ball))}")

    print("kind    sightings  wrong identity  false  within 2 reported sd: distance, bearing")
    for kind in ("ball", "beacon", "goal", "post", "robot", "circle"):
        seen = [r for r in rows if r.kind == kind and (r.found or r.false)]
        wrong, false = sum(r.wrong_identity for r in seen), sum(r.false for r in seen)
        distance = sum(abs(r.distance_error) <= 2 * r.distance_sd for r in seen) / max(len(seen), 1)
        bearing = sum(abs(r.bearing_error) <= 2 * r.bearing_sd for r in seen) / max(len(seen), 1)
        print(f"{kind:7} {len(seen):9} {wrong:15} {false:6} {distance:31.1%} {bearing:8.1%}")
    for kind in ("line", "gap"):
        seen = [r for r in rows if r.kind == kind]
        print(f"{kind}s: false {share(sum(r.false for r in seen), len(seen))}")


def circle(footage, result):
    """Of the frames in whose middle part its centre lies, however much robots hide."""
    found = {r.frame: r for r in result.rows if r.kind == "circle" and r.found}
    robot = footage[0].header.robots[0]
    model, (across, up), near = KinematicModel(robot), np.radians(robot.camera.view_deg) * 0.35, []
    for frame, shot in enumerate(footage):
        camera = model.camera_pose(shot.joints())
        centre = shot.world.robots[shot.index].pose.to_local(Vec2(0.0, 0.0)) - Vec2(camera.x, camera.y)
        aside, above = wrap(centre.angle - camera.yaw), atan2(-camera.z, centre.length) - camera.pitch
        if abs(aside) < across and abs(above) < up and centre.length < CIRCLE_REACH * camera.z:
            near.append(frame)
    print(f"circle near and in view: found {share(sum(frame in found for frame in near), len(near))}")
    if found:
        distance = np.median([abs(r.distance_error) / r.distance for r in found.values()])
        bearing = degrees(np.median([abs(r.bearing_error) for r in found.values()]))
        print(f"  median error {distance:.1%} and {bearing:.2f} deg")


def vignetting():
    """On colours other than those that it was fitted to."""
    camera_simulator = next(shots(1, seed=0)).camera_simulator
    colours = np.random.default_rng(0).integers((50, 70, 70), (220, 190, 190), (20, 3))
    images = [pixels_of(camera_simulator.plain(colour)) for colour in colours]
    before, after = (
        corner_error(images),
        corner_error([corrected(each, load_table().vignetting) for each in images]),
    )
    print(f"ring: the corners' error falls from {before:.1f} to {after:.1f}, by {1 - after / before:.0%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=300, help="the first")
    parser.add_argument("--seeds", type=int, default=20, help="each is another match in another hall")
    parser.add_argument("--frames", type=int, default=250, help="for each seed")
    parser.add_argument("--lighting", default="normal")
    parser.add_argument("--classifier", default="nearest", choices=("nearest", "boxes"))
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.seeds)
    params = VisionParams(classifier=args.classifier)
    footage = [
        shot for seed in seeds for shot in shots(args.frames, seed=seed, lighting=args.lighting, every=11)
    ]
    result = survey(footage, params)
    report(result)
    circle(footage, result)
    # A keeper nearly always hides some of its goal.
    alone = [
        replace(shot, benched=tuple(set(range(len(shot.world.robots))) - {shot.index})) for shot in footage
    ]
    rows = survey(alone, params).rows
    rates(
        "goal in full view, with the robots left out",
        [r for r in rows if r.kind == "goal" and r.visible >= WHOLE],
    )
    vignetting()
