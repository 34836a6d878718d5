"""CPU time of vision on frames from real play: in all, and stage by stage. Compare it with floor.py."""

from collections import Counter
from time import perf_counter, process_time

from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.vision import Vision
from simsoccer.motion.body import KinematicModel
from simsoccer.tools.vision.footage import shots

footage = list(shots(200, seed=0, every=13))
league, robot = footage[0].header.league, footage[0].header.robots[0]
kinematic_model = KinematicModel(robot)
frames = [(shot.image(), kinematic_model.camera_pose(shot.joints())) for shot in footage]
start = process_time()
vision = Vision(league, robot, VisionParams())
print(f"{process_time() - start:.1f} s to compile it, or to load it from the cache")


def microseconds():
    start = process_time()
    for image, camera in frames:
        vision.see(image, camera, "red")
    return (process_time() - start) / len(frames) * 1e6


def timed(name, stage, spent):
    def run(frame):
        start = perf_counter()
        stage(frame)
        spent[name] += (perf_counter() - start) / len(frames) * 1e6

    return run


print(f"{min(microseconds() for _ in range(15)):.0f} microseconds a frame")
stages, rounds = dict(vision.detector.stages), [Counter() for _ in range(15)]
for spent in rounds:
    vision.detector.stages = {name: timed(name, stage, spent) for name, stage in stages.items()}
    microseconds()
print(", ".join(f"{name} {min(spent[name] for spent in rounds):.0f}" for name in stages))
