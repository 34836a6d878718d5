"""Environments that are pickled or forked, as trainers do to make many of them."""

import copy
import multiprocessing
import pickle

import numpy as np
import pytest
from gymnasium.error import ResetNeeded

from simsoccer.recording.reader import Recording

needs_fork = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")


def pickled(driver):
    twin = copy.copy(driver)
    twin.env = pickle.loads(pickle.dumps(driver.env))
    return twin


def in_a_fork(work):
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    child = context.Process(target=lambda: theirs.send(work()), daemon=True)
    child.start()
    theirs.close()
    try:
        assert ours.poll(120), "the fork hangs"
        return ours.recv()
    finally:
        child.kill()
        child.join()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("Keeper", {"observations": "beliefs", "frames": 4, "opponent": "unsw2006"}),
        (
            "parallel",
            {
                "observations": "beliefs",
                "sensors": "percepts",
                "frames": 4,
                "learners": ["home1"],
                "opponent": "champion",
            },
        ),
        ("Walk", {"seconds": 1, "randomize_physics": 0.1}),
    ],
)
def test_a_copy_goes_on_from_the_middle_of_its_episode(make, options):
    original = make(**options)
    original.reset(seed=1)
    for _ in range(3):
        original.step()
    twins = pickled(pickled(original)), copy.deepcopy(original)
    wanted = list(original.to_the_end())
    assert len(wanted) > 3
    for twin in twins:
        np.testing.assert_equal(list(twin.to_the_end()), wanted)
        twin.env.close()
    with pytest.raises(ResetNeeded, match="over"):
        pickled(original).step()


def test_a_copy_from_any_moment_plays_as_the_original(make):
    original = make()
    original.reset(seed=1)
    during = pickled(original)
    wanted = original.step()[:2]
    np.testing.assert_equal(during.step()[:2], wanted)
    during.env.close()
    twin = pickled(copy.deepcopy(original))
    twin.reset(seed=1)
    np.testing.assert_equal(twin.step()[:2], wanted)
    twin.env.close()


@pytest.mark.parametrize("resets", [0, 1])
def test_copies_of_an_unseeded_environment_play_different_matches(make, resets):
    original = make()
    for _ in range(resets):
        original.reset()
    seeds = set()
    for each in pickled(original), pickled(original), original:
        seeds.add(each.reset()[1]["seed"])
        each.env.close()
    assert len(seeds) == 3


def test_a_copy_of_a_seeded_environment_goes_on_with_its_seeds_and_says_so(make):
    original = make()
    original.reset(seed=1)
    twin = pickled(original)
    with pytest.warns(UserWarning, match="copied after it was seeded"):
        assert twin.reset()[1]["seed"] == original.reset()[1]["seed"]
    twin.env.close()


@needs_fork
@pytest.mark.parametrize("kind", ["Match", "Walk"])
def test_a_fork_leaves_its_parents_recording_alone_and_plays_other_matches(make, tmp_path):
    driver = make()
    driver.reset(options={"record": tmp_path / "parent.mcap"})
    driver.step()
    before = (tmp_path / "parent.mcap").read_bytes()

    def play():
        seed = driver.reset()[1]["seed"]
        driver.step()
        driver.env.close()
        return seed

    forks = in_a_fork(play)
    assert (tmp_path / "parent.mcap").read_bytes() == before
    assert forks != driver.reset()[1]["seed"]
    with Recording(tmp_path / "parent.mcap") as recording:
        assert len(recording) > 3


@needs_fork
@pytest.mark.parametrize("kind", ["Match", "Walk"])
def test_a_fork_draws_the_same_picture_after_its_parent_has_drawn(make):
    driver = make(render_mode="rgb_array")

    def draw():
        driver.reset(seed=2)
        return driver.env.render()

    driver.reset(seed=1)
    driver.env.render()
    assert np.array_equal(in_a_fork(draw), draw())


@needs_fork
def test_the_3d_view_says_that_it_cannot_follow_a_fork():
    from simsoccer.render.gl.view import opengl_problem

    if opengl_problem() is not None:
        pytest.skip("needs OpenGL")
    assert "forked" in in_a_fork(opengl_problem)
