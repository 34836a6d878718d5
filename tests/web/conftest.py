import pytest

import simsoccer
from tests.web.watching import TEAM


@pytest.fixture(scope="session")
def team(tmp_path_factory):
    """In a folder that a page must not name, and with words that must stay words."""
    path = tmp_path_factory.mktemp("private") / "<b onclick=alert(1)>&amp;.py"
    path.write_text(TEAM)
    return path


@pytest.fixture(scope="session")
def recording(team):
    path = team.with_name("match.mcap")
    result = simsoccer.play(
        team, "unsw2006", half=8, players=2, seed=3, agents="inline", record=path, record_detail="senses",
        record_robots=["home2"],
    )  # fmt: skip
    assert not result.faults
    return path
