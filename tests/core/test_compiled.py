import numpy as np

from simsoccer.core.compiled import kernel


def test_a_kernel_that_numba_cannot_compile_without_counting_references_still_runs():
    @kernel
    def largest_gap(values):
        return np.diff(values).max()

    assert largest_gap(np.array([1.0, 2.0, 5.0])) == 3.0
