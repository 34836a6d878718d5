"""What the drivers of real robots share: a link that is kept up on a thread, and the newest frame."""

import threading
import time
from abc import ABC, abstractmethod

from simsoccer.core.command import Head, Walk
from simsoccer.core.errors import RunError
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.url import RobotUrl

CONNECT_SECONDS = 2.5
SILENCE = 3.0  # s without a word, after which a link counts as lost
_FIRST_FRAME = 8.0  # s
_RETRY = 0.5  # s


class Driver(ABC):
    """Once `start` has returned, no method but `take` and `close` waits for the robot."""

    model: RobotModel  # as this robot and this protocol have it; known after `start`

    def __init__(self, url: RobotUrl, notices: Notices) -> None:
        self.url, self.notices = url, notices
        self.delay = 0.0  # s there and back
        self.fresh_at = -1e9  # by `time.monotonic`: when its oldest sense last came
        self.received = 0  # frames
        self.presses = 0  # of the button that penalises
        self.losses = 0  # of the link
        self.missing_motions: list[str] | None = None  # whose files an Aibo's stick lacks
        self.camera_settings: dict[str, int] | None = None  # at which a Nao's cameras are fixed
        self._closing = threading.Event()
        self._arrived = threading.Event()
        self._thread = threading.Thread(target=self._keep_linked, name="simsoccer driver", daemon=True)

    def start(self) -> None:
        """Connect, and wait until its senses flow. Raises RunError if they do not."""
        try:
            self._open()
            self._thread.start()
            if not self._arrived.wait(_FIRST_FRAME):
                raise RunError(
                    f"{self.url}: it answers, but no camera frame came in {_FIRST_FRAME:g} s. "
                    "Check that no firewall and no other program is in the way."
                )
        except BaseException as error:
            self.close()
            if isinstance(error, OSError | WireError):
                raise RunError(
                    f"{self.url}: no robot answers ({_in_words(error)}). "
                    "Check the address, and that the robot is on and has joined the network."
                ) from None
            raise

    def take(self, timeout: float) -> Sensors | None:
        """The newest frame, if one has come since the last. Its time is by `time.monotonic`."""
        if not self._arrived.wait(timeout):
            return None
        self._arrived.clear()
        try:
            return self._sensors()
        except WireError as error:
            self.notices.say("frame", f"{self.url}: skipping bad frames: {error}.")
            return None

    def close(self) -> None:
        if self._closing.is_set():
            return
        self.halt()
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join(_RETRY)  # One that is still connecting tidies up after itself.
        self._shut(orderly=True)

    @abstractmethod
    def drive(self, walk: Walk, head: Head | None, motion: str | None) -> None:
        """The walk is within the robot's limits already."""

    @abstractmethod
    def halt(self) -> None:
        """Stop walking. Any thread may call it, at any time."""

    @abstractmethod
    def _open(self) -> None:
        """Connect, with the robot standing still. It fails, as `_serve` does, with OSError or WireError."""

    @abstractmethod
    def _serve(self) -> None:
        """Receive until `_closing` is set. For each frame, call `_frame_came`."""

    @abstractmethod
    def _shut(self, *, orderly: bool) -> None:
        """Let go of the link, whatever state it is in; if `orderly`, put the robot to rest first."""

    @abstractmethod
    def _sensors(self) -> Sensors | None: ...

    def _frame_came(self) -> None:
        self.received += 1
        self._arrived.set()

    def _keep_linked(self) -> None:
        linked = True
        while not self._closing.is_set():
            try:
                if not linked:
                    self._open()
                    if self._closing.is_set():
                        self._shut(orderly=True)
                        return
                    linked = True
                    self.notices.say("linked", f"{self.url}: connected again.")
                self._serve()
            except (OSError, WireError, RunError, ValueError) as error:  # The last is a closed socket's.
                if self._closing.is_set():
                    return
                self.halt()
                self._shut(orderly=False)
                if linked:
                    linked, self.losses = False, self.losses + 1
                    self.notices.say("lost", f"{self.url}: the link is lost ({_in_words(error)}). Retrying.")
                self._closing.wait(_RETRY)

    def _note_delay(self, began: float) -> None:
        took = time.monotonic() - began
        self.delay = took if not self.delay else self.delay + 0.2 * (took - self.delay)


def _in_words(error: BaseException) -> str:
    return (
        (getattr(error, "strerror", None) or str(error) or type(error).__name__).strip().split("\n")[0][:200]
    )
