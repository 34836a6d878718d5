import tracemalloc

import numpy as np
import pytest

from simsoccer.core.compiled import allocating_kernel, kernel


@allocating_kernel
def doubled(values):
    return 2 * values


@allocating_kernel
def doubled_and_size(values):
    return 2 * values, len(values)


def largest_gap(values):
    return np.diff(values).max()


def last_doubled(values):
    return doubled(values)[-1]


def last_doubled_from_a_pair(values):
    return doubled_and_size(values)[0][-1]


@pytest.mark.parametrize(
    ("function", "answer"), [(largest_gap, 1.0), (last_doubled, 1998.0), (last_doubled_from_a_pair, 1998.0)]
)
def test_a_kernel_that_needs_an_array_after_all_runs_and_frees_it(function, answer):
    compiled, values = kernel(function), np.arange(1000.0)
    assert compiled(values) == answer
    tracemalloc.start()
    for _ in range(100):
        compiled(values)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < values.nbytes
