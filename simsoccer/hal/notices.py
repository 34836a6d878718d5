"""What a driver tells its user on the side."""

import sys
import time

_QUIET = 30.0  # s for which a subject is not brought up again


class WireError(Exception):
    """Bytes that the protocol does not allow. The message says what they were."""


class Notices:
    """A flood of bad packets makes one line, and not one each."""

    def __init__(self) -> None:
        self._said: dict[str, float] = {}

    def say(self, subject: str, text: str) -> None:
        now = time.monotonic()
        if now - self._said.get(subject, -_QUIET) >= _QUIET:
            print(text, file=sys.stderr, flush=True)
        self._said[subject] = now
