"""`open_recording`: a recording that shows itself in a Jupyter notebook."""

from html import escape
from pathlib import Path

from simsoccer.recording import reader

_ROOM = 8_000_000  # bytes of robots' senses, at most. The notebook's file keeps all that it shows.
_HEIGHT = 640  # pixels


class Recording(reader.Recording):
    def __init__(self, path: str | Path) -> None:
        super().__init__(path)
        self._place = self.path.absolute()

    def _repr_html_(self) -> str:
        """In a frame of its own, so that the notebook's keys and styles stay apart from the player's."""
        from simsoccer.web.export import programme_of
        from simsoccer.web.page import page_text

        with reader.Recording(self._place) as recording:  # This one may have been closed.
            page = page_text(programme_of(recording, room=_ROOM))
        return (
            f'<iframe title="A recorded match" sandbox="allow-scripts" srcdoc="{escape(page)}" '
            f'style="width:100%;height:{_HEIGHT}px;border:0;border-radius:8px"></iframe>'
        )


def open_recording(path: str | Path) -> Recording:
    """A recording's `header`, `events`, frames and `table()`. Close it, or use it in a `with` block."""
    return Recording(path)
