"""The shipped leagues' maps, and mistakes in the keys for walls and marks."""

from collections import Counter

import pytest

from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Vec2
from simsoccer.core.league_files import find_league, load_league


def test_a_field_without_beacons_has_ambiguous_landmarks():
    marks = load_league("nao2009").landmarks()
    counts = Counter(mark.label for mark in marks)
    assert [counts[label] for label in ("crossing L", "crossing T", "circle", "post blue")] == [8, 6, 1, 2]
    left = next(mark.position for mark in marks if mark.label == "post yellow left")
    assert left.distance_to(Vec2(-3.0, -0.7)) < 1e-9


@pytest.mark.parametrize("name", ["aibo1999", "aibo2003"])
def test_a_walled_field_has_six_distinct_beacons_beyond_its_walls_and_no_side_lines(name):
    league = load_league(name)
    assert len({beacon.label for beacon in league.beacons}) == 6
    assert all(league.field.clearance(*beacon.position) < -beacon.radius for beacon in league.beacons)
    assert all(abs(a.y + b.y) < league.field.width for a, b in league.field.lines())


@pytest.mark.parametrize(
    ("name", "old", "new", "mend"),
    [
        ("aibo2003", "wall_height = 0.1", "wall_height = 0", "Give wall_height"),
        ("aibo2003", "wall_height = 0.1", "wall_height = 100", "field.wall_height"),
        ("aibo2003", "corner_cut = 0.3", "corner_cut = 1.3", "Lower corner_cut"),
        ("aibo2003", "carpet_width = 3.0", "carpet_width = 2.7", "Raise carpet_length or carpet_width"),
        ("aibo1999", "\nwall_height", "\n#", "Give wall_height"),
        ("nao2009", "penalty_mark = 1.8", "penalty_mark = 3.5", "Lower penalty_mark"),
        ("nao2009", "penalty_mark = 1.8", "", "Give 'field.penalty_mark'"),
    ],
)
def test_a_mistake_names_the_file_and_the_mend(tmp_path, name, old, new, mend):
    path = tmp_path / "mine.toml"
    path.write_text(find_league(name).read_text().replace(old, new))
    with pytest.raises(InputError, match=f"mine.toml.*{mend}"):
        load_league(path)
