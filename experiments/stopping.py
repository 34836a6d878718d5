"""How soon an emulated robot is told to stop, and how soon it stands, whatever goes wrong in a run.

    python experiments/stopping.py

It exits with 1 if it is told after more than 0.5 s, or still moves after 1 s (a Nao: 2 s).
"""

import queue
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path

from play_quality import report

from simsoccer.core.command import STAND
from simsoccer.emulators.emulation import Emulation
from simsoccer.hal.gamecontroller.packets import Control, TeamInfo, write_control

TEAM = """
import os, time
from simsoccer import Agent, Command, Walk

class Turning(Agent):
    def step(self, sensors):
        if os.path.exists({flag!r}):
            {failure}
        return Command(Walk(0.0, 0.0, 0.3))
"""
FAILURES = {
    "raises": "raise ValueError",
    "stalls": "time.sleep(99)",
    "stalls in compiled code": "sum(range(10**12))",
    "returns nonsense": "return Command(Walk(float('nan')))",
    "exits": "os._exit(0)",
}
CASES = [*FAILURES, "Ctrl-C", "SIGTERM", "penalty", "stale senses"]


def wait_for(condition: Callable[[], object], seconds: float) -> None:
    until = time.monotonic() + seconds
    while not condition() and time.monotonic() < until:
        time.sleep(0.002)


def seconds_to_stop(emulation: Emulation, url: str, case: str, folder: Path) -> tuple[float, float]:
    """Until it is told, and until it turns at under a tenth of its speed."""
    flag, team = folder / "fail", folder / "turning.py"
    team.write_text(TEAM.format(flag=str(flag), failure=FAILURES.get(case, "pass")))
    with socket.socket(type=socket.SOCK_DGRAM) as referee:
        referee.bind(("127.0.0.1", 0))
        port = referee.getsockname()[1] - 101

        def announce(penalty: int) -> None:
            teams = TeamInfo(1, 1, 0, ((0, 0), (penalty, 30)), 1), TeamInfo(2, 0, 0, (), -1)
            referee.sendto(
                write_control(Control(18, 2, "playing", True, 600, 1, False, teams)), ("127.0.0.1", port)
            )

        command = [sys.executable, "-m", "simsoccer", "robot", "run", url, "--team", team]
        with (
            (folder / "output").open("w") as output,
            subprocess.Popen(
                [*command, "--gamecontroller", str(port)], stdout=output, stderr=output
            ) as process,
        ):
            wait_for(lambda: announce(0) or emulation.body.walk != STAND or process.poll() is not None, 120)
            wait_for(lambda: announce(0) or emulation.body.state.turn > 0.28, 10)
            if emulation.firmware.asked == STAND:
                process.kill()
                sys.exit(f"The robot does not walk before '{case}':\n{(folder / 'output').read_text()}")
            began = time.monotonic()
            if case in FAILURES:
                flag.touch()
            elif case == "penalty":
                announce(2)
            elif case == "stale senses":
                emulation.network.loss = 1.0
            else:
                process.send_signal(signal.SIGINT if case == "Ctrl-C" else signal.SIGTERM)
            wait_for(lambda: emulation.firmware.asked == STAND, 10)
            told = time.monotonic() - began
            wait_for(lambda: emulation.body.state.turn < 0.03, 10)
            stood, emulation.network.loss = time.monotonic() - began, 0.0
            process.terminate()
    return told, stood


def main() -> bool:
    met = []
    for kind in "aibo", "nao":
        emulation, urls = Emulation({"kind": kind, "seconds": 590}), queue.Queue()
        thread = threading.Thread(target=emulation.run, args=(urls.put,))
        thread.start()
        url = str(urls.get())
        try:
            for case in CASES:
                with tempfile.TemporaryDirectory() as folder:
                    told, stood = seconds_to_stop(emulation, url, case, Path(folder))
                met.append(report(f"{kind}: {case}: told (s)", told, 0, 0.5))
                met.append(report(f"{kind}: {case}: stands (s)", stood, 0, 2 if kind == "nao" else 1))
        finally:
            emulation.stopped = True
            thread.join()
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
