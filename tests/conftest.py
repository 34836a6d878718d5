import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from simsoccer.cli.main import main
from tests.browser import browse, chromium  # noqa: F401 (fixtures)


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capfd, monkeypatch, tmp_path):
    """Run the `simsoccer` command as a user would, but in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line, *more):
        monkeypatch.setattr(sys, "argv", ["simsoccer", *line.split(), *map(str, more)])
        with pytest.raises(SystemExit) as stop:
            main()
        return Ran(stop.value.code or 0, *capfd.readouterr())

    return run


@pytest.fixture
def capped(tmp_path):
    """As `cli`, but in a child that dies if it needs over 2 GB or 20 s of CPU."""
    resource = pytest.importorskip("resource")

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    def run(line, *more):
        command = [sys.executable, "-m", "simsoccer", *line.split(), *map(str, more)]
        done = subprocess.run(command, cwd=tmp_path, preexec_fn=cap, capture_output=True, text=True)
        return Ran(done.returncode, done.stdout, done.stderr)

    return run


for limit in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(limit, "1")
os.environ["SIMSOCCER_TOLD_OF_COMPILING"] = "1"  # Whichever test came first would hear of it.
