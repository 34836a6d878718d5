"""The CSV table."""

import csv

import pytest

from simsoccer.core.errors import InputError
from simsoccer.core.geometry import wrap
from simsoccer.recording.export import export_csv
from simsoccer.recording.reader import Recording
from tests.recording.made_up import PENALTY_FRAMES, make_frames, make_header, record


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    header = make_header(players=2)
    path = record(tmp_path_factory.mktemp("export") / "match.mcap", header, make_frames(header, 260))
    with Recording(path) as recording:
        yield recording


@pytest.fixture(scope="module")
def rows(recording):
    table = recording.path.with_suffix(".csv")
    assert export_csv(recording, table) == 260 * 5
    return list(csv.DictReader(table.read_text().splitlines()))


def test_there_is_a_row_for_each_body_in_each_tick(rows):
    assert ",".join(rows[0]) == "time,state,half,name,x,y,theta,penalized,belief_x,belief_y,belief_theta"
    assert [row["name"] for row in rows] == ["ball", "home1", "home2", "away1", "away2"] * 260
    assert [row["penalized"] for row in rows[4::5]] == [str(int(i in PENALTY_FRAMES)) for i in range(260)]
    assert {row["belief_x"] for row in rows if row["name"] in ("ball", "home1")} == {""}


@pytest.mark.parametrize("half", ["1", "2"])
@pytest.mark.parametrize("name", ["home2", "away1"])
def test_beliefs_are_in_the_worlds_frame(rows, name, half):
    chosen = [row for row in rows if (row["name"], row["half"]) == (name, half)]
    assert chosen
    for row in chosen:
        x, y, theta = (float(row[key]) - float(row[f"belief_{key}"]) for key in ("x", "y", "theta"))
        assert max(abs(x), abs(y), abs(wrap(theta))) < 0.15


def test_the_table_never_replaces_a_recording(recording):
    before = recording.path.read_bytes()
    with pytest.raises(InputError, match="left alone"):
        export_csv(recording, recording.path)
    assert recording.path.read_bytes() == before
