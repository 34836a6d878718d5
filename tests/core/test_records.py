import sys

import numpy as np
import pytest
from numba import TypingError

from simsoccer.core.compiled import allocating_kernel, kernel
from simsoccer.core.records import Record, as_row, as_table, column, columns, records, width


class Point(Record):
    x: float
    y: float


class Disc(Record):
    mass: float
    centre: Point
    radius: float = 0.0


@kernel
def grow(table):
    total = 0.0
    for disc in records(table, Disc):
        disc.radius, disc.centre.x = disc.centre.y, disc.mass
        total += disc.mass
    return total


@allocating_kernel
def heaviest(table):
    return np.array([disc.mass for disc in records(table, Disc)]).max()


@pytest.mark.parametrize("flat", [False, True])
@pytest.mark.parametrize("run", [grow, grow.py_func])
def test_a_kernel_reads_and_writes_a_table_by_name(run, flat):
    table = as_table([Disc(1, Point(2, 3)), Disc(4, Point(5, 6))], Disc)
    assert run(table.reshape(-1) if flat else table) == 5
    assert table.tolist() == [[1, 1, 3, 3], [4, 4, 6, 6]]


def test_a_table_may_be_empty():
    assert grow(as_table([], Disc)) == 0


def test_a_table_of_another_width_is_refused():
    with pytest.raises(ValueError, match="width"):
        grow(np.zeros((4, 3)))


def test_a_table_of_other_numbers_or_with_gaps_is_refused():
    for table in (np.zeros((2, 4), np.int64), np.zeros((2, 8))[:, :4]):
        with pytest.raises(TypingError):
            grow(table)


def test_a_kernel_that_counts_references_neither_keeps_nor_frees_its_table():
    table = np.ones((2, 4))
    heaviest(table)
    before = sys.getrefcount(table)
    assert [heaviest(table) for _ in range(5)] == [1] * 5
    assert sys.getrefcount(table) == before


def test_columns_count_the_fields_of_inner_records():
    row = as_row(Disc(1, Point(2, 3), 4))
    assert (width(Disc), row[column(Disc, "radius")]) == (4, 4)
    assert row[columns(Disc, "mass", "centre")].tolist() == [1, 2, 3]
