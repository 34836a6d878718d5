"""Compile the agents' kernels, so that processes started afterwards find them in the cache."""


def warm_up() -> None:
    """Nothing is compiled yet."""
