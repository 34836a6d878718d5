"""What one robot's two cameras cost in `nao2025`, to render and to see, through 20 s of play.

With dm_control installed, it also times one of that library's cameras. With a file's name, it
writes some frames there.
"""

import os
import sys
import time
from importlib.util import find_spec

from floor import tick_microseconds
from PIL import Image

from simsoccer.agents.vision.modern.detector import Detector
from simsoccer.agents.vision.modern.pipeline import ModernPipeline
from simsoccer.agents.vision.params import VisionParams
from simsoccer.tools.vision.detecting_modern import Seen
from simsoccer.tools.vision.footage import pixels_of, shots

REFERENCE_FLOOR = 60.0  # microseconds, on the machine for which targets are stated
ROBOTS, FRAMES = (1, 2, 3, 8), 600


def timed(name, work, items):
    work(items[0])
    before, began = tick_microseconds(), time.process_time()
    results = [work(each) for each in items]
    cost, floor = 1e3 * (time.process_time() - began) / len(items), (before + tick_microseconds()) / 2
    print(f"{name}: {cost:.2f} ms at a floor of {floor:.0f}, or {cost * REFERENCE_FLOOR / floor:.2f} at 60")
    return results


def contact_sheet():
    sheet, detector = Image.new("RGB", (4 * 320, 2 * 240)), Detector(VisionParams())
    for place in range(8):
        *_, shot = shots(3 + 5 * place, seed=place, league="nao2025", every=31)
        detector.detect((image := shot.senses()[1].image).planes())
        seen = Seen(
            pixels_of(image), detector.objects, detector.segments[:, :4].tolist(), detector.edge.tolist(), 1
        )
        sheet.paste(seen.annotated(), (place % 4 * 320, place // 4 * 240))
    return sheet


def main():
    footage = [
        shot for robot in ROBOTS for shot in shots(FRAMES, seed=robot, league="nao2025", every=1, robot=robot)
    ]
    senses = timed("rendering both cameras", lambda shot: shot.senses()[1], footage)
    for every in (VisionParams().survey_every, 1):
        header = footage[0].header
        pipeline = ModernPipeline(header.league, header.robots[0], VisionParams(survey_every=every))
        timed(f"vision, looking for everything in 1 frame of {every}", pipeline.perceive, senses)
    if find_spec("dm_control"):
        os.environ.setdefault("MUJOCO_GL", "egl")
        from dm_control.locomotion import soccer

        game = soccer.load(team_size=5, random_state=0)
        game.reset()
        eye = "home0/egocentric"
        timed(
            "dm_control, two images",
            lambda _: [game.physics.render(240, 320, eye) for _ in range(2)],
            range(20),
        )
    for path in sys.argv[1:]:
        contact_sheet().save(path, quality=88)


if __name__ == "__main__":
    main()
