"""Fixtures that spare each test the start of a worker."""

import pytest

from simsoccer.lab.jobs.runner import Runner
from simsoccer.lab.tournament import campaign


class _Kept(Runner):
    def close(self):
        pass


@pytest.fixture(scope="module")
def runner():
    kept = _Kept(1)
    yield kept
    Runner.close(kept)


@pytest.fixture
def one_worker(runner, monkeypatch):
    monkeypatch.setattr(campaign, "Runner", lambda workers, cluster: runner)
