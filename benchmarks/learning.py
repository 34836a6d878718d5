"""How fast `Striker-v0` steps and resets on one core, and whether its memory grows.

python benchmarks/learning.py
"""

import resource
import statistics
import time

import gymnasium
from floor import tick_microseconds
from speed import REFERENCE_FLOOR

import simsoccer.envs  # noqa: F401 (It registers the environments.)

ROUNDS, RESETS = 9, 1000


def ticks_per_second(env: gymnasium.Env, steps: int = 3000) -> float:
    """With random actions, and with the resets that they need."""
    actions = [env.action_space.sample() for _ in range(steps)]
    seconds, began = 0.0, time.process_time()
    env.reset()
    for action in actions:
        *_, terminated, truncated, info = env.step(action)
        if terminated or truncated:
            seconds += info["time"]
            _, info = env.reset()
    return 30 * (seconds + info["time"]) / (time.process_time() - began)


def reset_milliseconds(env: gymnasium.Env, count: int) -> float:
    spent = 0.0
    for _ in range(count):
        began = time.process_time()
        env.reset()
        spent += time.process_time() - began
        env.step(env.action_space.sample())
    return 1e3 * spent / count


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def main() -> None:
    for observations in "truth", "beliefs":
        env = gymnasium.make("simsoccer/Striker-v0", observations=observations)
        env.reset(seed=0)
        env.action_space.seed(0)
        ticks_per_second(env, 300)  # Loads the code.
        floors, rates, scaled = [tick_microseconds()], [], []
        for _ in range(ROUNDS):  # A machine's speed drifts, so each is scaled by the floors next to it.
            rates.append(ticks_per_second(env))
            floors.append(tick_microseconds())
            scaled.append(rates[-1] * statistics.mean(floors[-2:]) / REFERENCE_FLOOR)
        before, reset, after = peak_megabytes(), reset_milliseconds(env, RESETS), peak_megabytes()
        floor, rate = statistics.median(floors), statistics.median(rates)
        scale = floor / REFERENCE_FLOOR
        print(f"{observations}, at a floor of {floor:.0f} us (and scaled to {REFERENCE_FLOOR:.0f}):")
        spread = f"{min(scaled):,.0f} to {max(scaled):,.0f}"
        print(f"  {rate:,.0f} ticks a second ({statistics.median(scaled):,.0f}, from {spread})")
        print(f"  a reset takes {reset:.1f} ms ({reset / scale:.1f})")
        print(f"  peak memory {before:.1f} MB, and {after:.1f} MB after {RESETS:,} resets")


if __name__ == "__main__":
    main()
