"""Sixteen numbers at once give what NumPy gives."""

import numba
import numpy as np
import pytest

from simsoccer.core import lanes
from simsoccer.core.lanes import anywhere, as_floats, as_ints, larger, leading, load, ramp, root, store, where


def test_arithmetic_is_that_of_float32_and_of_32_bits():
    @numba.njit
    def work(floats, bits, out, out_bits):
        x, n = load(floats, 3), load(bits, 0)
        store(out, 0, where(x > 0.5, root(abs(x)) / 3, larger(2.0 - x * ramp(), 0.1)))
        store(out, 16, lanes.second_half(as_floats(as_ints(x * 100.0))))
        store(out_bits, 0, ((n * 0x9E3779B1) >> 7) ^ (n & 0xFF00FF00))
        return anywhere(x > 9.0), leading(ramp() < 4.5)

    random = np.random.default_rng(0)
    floats, bits = random.normal(size=19).astype("f"), random.integers(1 << 32, size=16, dtype="u4")
    out, out_bits, x = np.zeros(32, "f"), np.zeros(16, "u4"), floats[3:]
    assert work(floats, bits, out, out_bits) == (False, 5)
    assert (
        out[:16] == np.where(x > 0.5, np.sqrt(abs(x)) / 3, np.maximum(2 - x * np.arange(16, dtype="f"), 0.1))
    ).all()
    assert (out[16:] == np.trunc(x * 100)[8:].repeat(2)).all()
    assert (out_bits == ((bits * np.uint32(0x9E3779B1)) >> 7) ^ (bits & 0xFF00FF00)).all()


def test_outside_a_kernel_they_refuse():
    with pytest.raises(TypeError, match="only inside"):
        ramp()
