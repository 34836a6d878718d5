"""The whistle's detector, and its way into an agent's senses."""

import numpy as np
import pytest
from scipy.signal import butter, fftconvolve, lfilter

from simsoccer import AgentSetup, Simulation
from simsoccer.agents.hearing.params import WhistleDetectorParams
from simsoccer.agents.hearing.whistle import WhistleDetector
from simsoccer.agents.skills.action import Action
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams
from simsoccer.core.copying import frozen, thawed
from simsoccer.core.league_files import load_league
from simsoccer.core.params import overridden
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Percepts, Sensors, Sighting, Sound
from tests.agents.sounds import RATE, buffer, pea_whistle, pealess_whistle, scene, times, tone


def blasts(samples, rate=RATE, **params):
    channels = 1 if samples.ndim == 1 else samples.shape[1]
    return WhistleDetector(rate, channels, WhistleDetectorParams(**params)).feed(samples)


def onsets(samples, rate=RATE, **params):
    return [blast.onset for blast in blasts(samples, rate, **params)]


def near(*seconds):
    return pytest.approx(list(seconds), abs=0.04)


def noise(seconds, band=None):
    white = np.random.default_rng(5).standard_normal(round(seconds * RATE))
    return white if band is None else lfilter(*butter(2, band, "bandpass", fs=RATE), white)


def voice(pitch, seconds=0.6):
    """A vowel with a strong formant where whistles are."""
    formants = sum(
        gain / (1 + ((pitch * np.arange(1, 30) - at) / 120) ** 2)
        for at, gain in ((600, 1.0), (1500, 0.6), (2800, 0.6))
    )
    return tone(pitch * (1 + 0.05 * np.sin(9 * times(seconds))), harmonics=formants)


def melody(harmonics):
    vibrato = 1 + 0.006 * np.sin(2 * np.pi * 5.5 * times(0.4))
    return np.concatenate([tone(note * vibrato, harmonics=harmonics) for note in (440, 659, 880, 1047, 1319)])


def in_a_hall(samples):
    """Its echo fades by 60 dB in 1.5 s, and is as strong as the direct sound."""
    echo = noise(1.5) * 10 ** (-2 * times(1.5))
    echo /= np.linalg.norm(echo)
    echo[0] = 1
    return fftconvolve(samples, echo)


@pytest.mark.parametrize("rate", [8000, 11_025, 16_000, 22_050, 44_100, 48_000, 96_000])
@pytest.mark.parametrize("pitch", [2300, 3700])
def test_a_blast_has_the_same_onset_pitch_and_level_at_any_rate(rate, pitch):
    (blast,) = blasts(scene(2, (1, pea_whistle(0.5, pitch, rate)), rate=rate), rate)
    assert [blast.onset] == near(1)
    assert blast.recognised < 1.2
    assert blast.pitch == pytest.approx(pitch, abs=100)
    assert blast.level == pytest.approx(120 - 20 - 2.3, abs=1)  # a tenth of full scale, less the trill's dips


@pytest.mark.parametrize("decibels", [-100, -40, 15])
def test_gain_changes_only_the_level(decibels):
    samples = scene(2, (1, pealess_whistle()))
    (usual,), (blast,) = blasts(samples), blasts(samples * 10 ** (decibels / 20))
    assert blast.onset == usual.onset
    assert blast.level == pytest.approx(usual.level + decibels)


@pytest.mark.parametrize("other", [0, -1], ids=["dead", "in opposite phase"])
def test_a_second_microphone_does_no_harm(other):
    samples = scene(2, (1, pea_whistle()))
    assert blasts(np.column_stack([other * samples, samples])) == blasts(samples) != []


@pytest.mark.parametrize("longest", [7, 1001, 40_000])
def test_it_does_not_matter_how_the_stream_is_cut(longest):
    samples = scene(1.5, (0.2, pea_whistle(0.3)), (0.9, pealess_whistle()))
    sound = buffer(np.column_stack([samples, samples / 2]))
    whole, detector, found = WhistleDetector(RATE, 2).hear(sound), WhistleDetector(RATE, 2), []
    random, at = np.random.default_rng(0), 0
    while at < len(sound.data):  # even within a sample, and into nothing
        length = int(random.integers(longest))
        found += detector.hear(Sound(RATE, 2, sound.data[at : at + length]))
        at += length
    assert found == whole
    assert [blast.onset for blast in whole] == near(0.2, 0.9)


@pytest.mark.parametrize("whistle", [pea_whistle, pealess_whistle])
@pytest.mark.parametrize("room", [np.asarray, in_a_hall])
@pytest.mark.parametrize("hiss", [0, 0.003, 0.03])
def test_each_blast_is_told_once(whistle, room, hiss):
    lengths = {0: 0.3, 3: 0.25, 6: 5, 14: 0.4, 15: 0.4, 16: 1.2}  # It ends as a match does.
    samples = scene(20, *((start, room(whistle(length))) for start, length in lengths.items()), hiss=hiss)
    assert onsets(samples) == pytest.approx(list(lengths), abs=0.1)


def test_a_bang_does_not_split_a_blast():
    assert onsets(scene(3, (1, pea_whistle(1.5)), (1.5, 4 * noise(0.25)))) == near(1)


OTHER_SOUNDS = {
    "white noise": noise(3),
    "gears": 3 * noise(2, (1500, 2800)) * (1.2 + np.sin(60 * times(2))),
    "clicks": 8.0 * (np.arange(2 * RATE) % 700 == 0),
    "a man": voice(120),
    "a child": voice(400),
    "a violin": melody(1 / np.arange(1, 10)),
    "a clarinet": melody((1, 0.02, 0.7, 0.05, 0.4)),
    "a trumpet": melody((0.5, 0.9, 1, 0.8, 0.6, 0.4)),
    "a beep": tone(np.full(RATE, 3100)),
    "a faint beep": 0.05 * tone(np.full(2 * RATE, 3100)),
    "a square wave": np.sign(tone(np.full(RATE, 1000.0))),
    "a glass": tone(np.full(RATE, 2650)) * np.exp(-5 * times(1)),
    "a siren": tone(np.linspace(500, 5000, 2 * RATE)),
    "a chirp": pea_whistle(0.08),
}


@pytest.mark.parametrize("name", OTHER_SOUNDS)
def test_other_sounds_are_no_whistle_and_do_not_deafen_it(name):
    for start in (0, 1):
        assert onsets(scene(5, (start, OTHER_SOUNDS[name]), (4.3, pea_whistle()))) == near(4.3)


def test_it_hears_through_talk_and_a_louder_whine():
    whine = 2 * tone(np.full(4 * RATE, 3900))
    assert onsets(scene(4, (0, whine), (1.8, 0.4 * voice(150, 1)), (2, pea_whistle()))) == near(2)


def test_a_team_sets_what_counts():
    assert onsets(scene(3, (1, OTHER_SOUNDS["a beep"])), waver=0) == near(1)
    assert onsets(scene(3, (1, pea_whistle(0.3))), duration=0.4) == []
    assert onsets(scene(3, (1, pea_whistle(pitch=2300))), lowest=2800) == []


class Bystander(SoccerAgent):
    def play(self, world):
        return Action()


def agent(**params):
    league, robot = load_league("nao2025"), load_robot("nao6")
    return Bystander(AgentSetup(2, 2, league, robot, overridden(SoccerParams(), params), 0))


def frames(samples):
    """Set begins after one frame of ready."""
    ready, waiting = (GameState(state, kicking="them", our_kickoff=False) for state in ("ready", "set"))
    parts = np.array_split(samples, len(samples) * 30 // RATE)
    return [Sensors(n / 30, waiting if n else ready, sound=buffer(part)) for n, part in enumerate(parts)]


def levels(robot, sensed):
    heard = []
    for sensors in sensed:
        robot.step(sensors)
        heard.append(robot.world.percepts.whistle)
    return [level for level in heard if level is not None]


@pytest.mark.parametrize(("full_scale", "state"), [(120, "playing"), (90, "set")])
def test_a_robot_starts_to_play_on_a_sound_that_is_loud_enough(full_scale, state):
    robot = agent(whistle={"detector": {"full_scale": full_scale}})
    heard = levels(robot, frames(scene(6, (4.5, pea_whistle()))))
    assert heard == [pytest.approx(full_scale - 22.3, abs=1)]
    assert robot.world.game.state == state


def test_a_copy_made_during_a_blast_hears_the_same():
    robot, sensed = agent(), frames(scene(2, (1, pea_whistle())))
    assert levels(robot, sensed[:33]) == []
    copy = thawed(frozen(robot))
    assert levels(copy, sensed[33:]) == levels(robot, sensed[33:]) != []


def test_a_camera_leaves_the_whistle_and_the_gesture_in_the_percepts():
    seen = Simulation(league="aibo2006", players=1, sensors="camera").observe()["home1"]
    league = load_league("aibo2006")
    robot = Bystander(AgentSetup(1, 1, league, load_robot(league.robot), SoccerParams(), 0))
    signals = Percepts(gesture=Sighting("ready", 3.0, 0.0, 0.3, 0.02), whistle=88.0)
    robot.step(Sensors(0.0, percepts=signals, image=seen.image, joints=seen.joints))
    assert (robot.world.percepts.whistle, robot.world.percepts.gesture) == (88.0, signals.gesture)
