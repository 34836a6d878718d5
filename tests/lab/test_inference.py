import json
import subprocess
import sys

import msgspec
import numpy as np
import pytest
from scipy import stats

from simsoccer.core.errors import InputError
from simsoccer.lab.inference import MIN_PAIRS, SequentialTest, holm, paired_t_test, samples_needed

VALIDATION = [307, 236, -86, 88, -22, 88, 180, 187, -28, 165]  # rUNSWift's report of 2006, section 7.2.2


def decided(scores, gain, **rates):
    test = SequentialTest(gain, **rates)
    for score in scores:
        test.add(score)
        if test.verdict:
            break
    return test


def test_the_ten_validation_games_give_the_published_t():
    test = paired_t_test(VALIDATION)
    assert (test.count, test.mean, round(test.t, 2)) == (10, pytest.approx(111.5), 2.78)


@pytest.mark.parametrize("confidence", [0.95, 0.99])
def test_the_t_test_agrees_with_scipy(confidence):
    ours, theirs = paired_t_test(iter(VALIDATION), confidence), stats.ttest_1samp(VALIDATION, 0)
    assert ours.p_value == pytest.approx(theirs.pvalue)
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs.confidence_interval(confidence)))


@pytest.mark.parametrize("values", [[], [2], [0, 0], [0.1] * 3, [0] * 50, np.ones(50), np.arange(4)])
def test_any_values_give_strict_json(values):
    json.dumps(msgspec.to_builtins(paired_t_test(values)), allow_nan=False)


def test_equal_values_convince_only_in_numbers():
    few, many = paired_t_test([0.1] * 3), paired_t_test([0.1] * 10)
    assert (few.low, few.t, few.p_value) == (None, None, 0.25)
    assert (many.low, many.high) == (0.1, 0.1)
    assert many.p_value < 0.01
    assert paired_t_test([0] * 10).p_value == 1


def test_holm_scales_by_rank_and_keeps_the_order():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_the_samples_needed_find_the_difference_four_times_in_five():
    values = np.random.default_rng(0).normal(0.5, 1.5, (4000, samples_needed(0.5, 1.5**2)))
    assert np.mean(stats.ttest_1samp(values, 0, axis=1).pvalue < 0.05) == pytest.approx(0.8, abs=0.03)


@pytest.mark.parametrize(("true_gain", "low", "high"), [(0, 0, 0.06), (0.5, 0.92, 1)])
def test_the_sequential_test_keeps_its_error_rates(true_gain, low, high):
    random, shape = np.random.default_rng(0), (2000, 300)
    runs = (random.poisson(2 * (1.5 + true_gain), shape) - random.poisson(2 * 1.5, shape)) / 2
    assert low <= np.mean([decided(run, 0.5).verdict == "better" for run in runs.tolist()]) <= high


@pytest.mark.parametrize(("score", "verdict"), [(0, "not_better"), (-3, "not_better"), (3, "better")])
def test_equal_scores_are_decided_but_not_at_once(score, verdict):
    test = decided([score] * 100, 0.5)
    assert test.verdict == verdict
    assert test.pairs >= MIN_PAIRS
    assert np.isfinite(test.llr)


@pytest.mark.parametrize("lead", [1, 2, 5, 10, 100])
def test_a_large_lead_is_decided_at_the_first_chance(lead):
    ahead, behind = (decided([sign * lead - 1, sign * lead + 1] * 50, 0.5) for sign in (1, -1))
    assert (ahead.verdict, ahead.pairs) == ("better", MIN_PAIRS)
    assert (behind.verdict, behind.pairs) == ("not_better", MIN_PAIRS)


@pytest.mark.parametrize("gain", [0.02, 0.5, 3])
@pytest.mark.parametrize("deviation", [0, 1, 4])
def test_a_larger_lead_is_never_less_evidence(gain, deviation):
    leads = np.arange(-12, 12, 0.05)
    tests = [decided([lead - deviation, lead + deviation] * 10, gain) for lead in leads]
    assert np.all(np.diff([test.llr for test in tests]) > -1e-9)
    assert (tests[0].verdict, tests[-1].verdict) == ("not_better", "better")


def test_a_short_goalless_run_does_not_rule_out_a_small_gain():
    assert decided([0] * 50, 0.02).verdict is None


def test_a_verdict_stands():
    test = decided([1] * 100, 1)
    for _ in range(100):
        test.add(-5)
    assert (test.verdict, test.pairs) == ("better", MIN_PAIRS)


def test_each_error_rate_moves_its_own_bound():
    assert SequentialTest(1).bounds == pytest.approx((-2.94, 2.94), abs=0.01)
    assert SequentialTest(1, alpha=0.01, beta=0.2).bounds == pytest.approx((-1.60, 4.38), abs=0.01)


@pytest.mark.parametrize("wrong", [{"gain": 0}, {"gain": np.nan}, {"alpha": 0}, {"beta": 5}])
def test_a_wrong_setting_is_named(wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        SequentialTest(**{"gain": 1, **wrong})


def test_importing_loads_neither_statistics_nor_plotting():
    code = (
        "import sys, simsoccer.lab.report; sys.exit(bool({'scipy.special', 'matplotlib'} & {*sys.modules}))"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
