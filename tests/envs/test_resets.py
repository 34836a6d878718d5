"""What every environment makes of its seeds and options, and what it tells in `info`."""

import gymnasium
import numpy as np
import pytest

import simsoccer
from simsoccer import InputError
from simsoccer.recording.reader import Recording


def layout(info):
    return {
        key: layout(value) if isinstance(value, dict) else (type(value), np.shape(value))
        for key, value in info.items()
    }


def test_info_keeps_its_keys_types_and_shapes(make):
    driver = make()
    first = layout(driver.reset(seed=0)[1])
    assert all(layout(step[4]) == first for step in driver.to_the_end())


def test_an_unknown_option_is_named(make):
    with pytest.warns(UserWarning, match="'recrod' is unknown"):
        make().reset(options={"recrod": "episode.mcap"})


@pytest.mark.parametrize("kind", ["Keeper", "parallel", "Walk"])
@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"seed": -1}, "'seed' is -1"),
        ({"seed": 0.5}, "whole number"),
        ({"options": "episode.mcap"}, "Give a dict"),
        ({"options": {"record": True}}, "Give a file's name"),
    ],
)
def test_a_bad_reset_is_refused_and_the_episode_goes_on(make, arguments, complaint):
    driver = make()
    driver.reset(seed=4)
    with pytest.raises(InputError, match=complaint):
        driver.reset(**arguments)
    assert driver.step()[4]["seed"] == 4


def test_numpys_seed_is_pythons(make):
    driver = make()
    seeds = [[driver.reset(seed=seed)[1]["seed"], driver.reset()[1]["seed"]] for seed in (3, np.int64(3))]
    assert seeds[0] == seeds[1]
    assert type(seeds[1][0]) is int


@pytest.mark.parametrize("kind", ["Keeper"])
def test_a_generator_that_the_user_assigns_gives_the_seeds(make):
    driver, seeds = make(), set()
    for _ in range(2):
        driver.env.np_random = np.random.default_rng(5)
        seeds.add(driver.reset()[1]["seed"])
    assert len(seeds) == 1


def test_numpys_numbers_switches_and_arrays_are_options_too():
    given = {"half": np.float32(0.5), "players": np.uint8(1), "shootout": np.False_, "noise": np.array(0.5)}
    given |= {"seed": np.int64(3), "robots": np.array(["ers7", "ers210"])}
    plain = {key: value.tolist() for key, value in given.items()}
    results = [simsoccer.play("chaser", "idle", agents="inline", **options) for options in (given, plain)]
    assert results[0].digest == results[1].digest
    with pytest.raises(InputError, match=r"'players' is 1\.5\. Give a whole number"):
        gymnasium.make("simsoccer/Match-v0", players=np.float32(1.5))


@pytest.mark.parametrize("kind", ["Keeper", "parallel", "Walk"])
def test_a_second_environment_cannot_record_to_the_firsts_file(make, tmp_path):
    first, second, options = make(), make(), {"record": tmp_path / "episode.mcap"}
    first.reset(seed=0, options=options)
    first.reset(seed=1, options=options)
    with pytest.raises(InputError, match=r"episode\.mcap: is being written.*\{seed\}"):
        second.reset(seed=2, options=options)
    *_, last = first.to_the_end()
    with Recording(options["record"]) as recording:
        assert recording.header.seed == 1
        assert recording.frame(len(recording) - 1).time == pytest.approx(last[4]["time"], abs=1e-3)


def test_each_environment_of_a_vector_records_to_a_file_of_its_own(tmp_path):
    envs = gymnasium.make_vec("simsoccer/Keeper-v0", 2, "sync", frames=300, observations="truth")
    envs.reset(seed=7, options={"record": tmp_path / "episode-{seed}.mcap"})
    envs.step(np.zeros((2, 5)))
    envs.close()
    for seed in 7, 8:
        with Recording(tmp_path / f"episode-{seed}.mcap") as recording:
            assert recording.header.seed == seed
