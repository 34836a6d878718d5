"""`Inspector`: which robot is looked into, and the column of panels that shows it."""

from simsoccer.core.game import MatchHeader
from simsoccer.recording.reader import Recording


class Inspector:
    """Give it to `Picture.draw`. It reads minds from the `recording`, or else from the frames."""

    def __init__(self, header: MatchHeader, index: int, recording: Recording | None = None) -> None:
        self.header, self.index, self.recording = header, index, recording
