"""Whether long work stays in proportion: three kinds of match and a tournament, and each ten times as large.

    python benchmarks/scaling.py

Each runs in a process of its own. It exits with 1 if peak memory grows by a tenth, or time more than in
proportion.
"""

import json
import subprocess
import sys
import tempfile

PROGRAM = """\
import json, resource, sys, time
import simsoccer
size, folder, began = int(sys.argv[1]), sys.argv[2], time.perf_counter()
{}
peaks = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(json.dumps([time.perf_counter() - began, max(peaks) / (1e6 if sys.platform == "darwin" else 1e3)]))
"""
TEAMS, INLINE = '"unsw2006", "austin2003"', 'agents="inline"'
WORK = {
    "a recorded match": f'simsoccer.play({TEAMS}, half=300 * size, {INLINE}, record=folder + "/m.mcap")',
    "a camera match": f'simsoccer.play({TEAMS}, half=15 * size, {INLINE}, sensors="camera")',
    "an articulated match": f'simsoccer.play({TEAMS}, half=30 * size, {INLINE}, physics="articulated")',
    "a tournament": f"simsoccer.tournament({TEAMS}, games=10 * size, half=10, out=folder)",
}


def cost(work: str, size: int) -> tuple[float, float]:
    """Wall seconds, and the peak megabytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", PROGRAM.format(work), str(size), folder]
        seconds, megabytes = json.loads(subprocess.check_output(command))
    return seconds, megabytes


def main() -> bool:
    met = True
    for name, work in WORK.items():
        (short, small), (long, large) = cost(work, 1), cost(work, 10)
        print(
            f"{name}: {short:.0f} s and {small:.0f} MB; ten times as large: {long:.0f} s and {large:.0f} MB"
        )
        met &= large < 1.1 * small and long < 12 * short
    return met


if __name__ == "__main__":
    sys.exit(not main())
