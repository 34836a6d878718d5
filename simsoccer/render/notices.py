"""Messages to the user, at the foot of the field."""

import sys
from functools import partial
from math import inf

from pygame import Rect

from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.text import paragraph, text_width
from simsoccer.viewing.palette import ALARM, MINT, MUTED, PANEL, WHITE, mix

_SECONDS = 4.0
_MOST = 3


class Notices:
    """One for each topic. News fades; an error stays until it is clicked, or its topic has news."""

    def __init__(self) -> None:
        self.shown: dict[str, tuple[str, float]] = {}  # by topic: the text, and the seconds left

    def tell(self, topic: str, text: str) -> None:
        self._put(topic, text, _SECONDS)

    def complain(self, topic: str, text: str) -> None:
        """The terminal gets it too, where it can be copied."""
        print(text, file=sys.stderr, flush=True)
        self._put(topic, text, inf)

    def dismiss(self, topic: str) -> None:
        self.shown.pop(topic, None)

    def age(self, seconds: float) -> None:
        self.shown = {
            topic: (text, left - seconds) for topic, (text, left) in self.shown.items() if left > seconds
        }

    def draw(self, canvas: Canvas, stage: Rect) -> None:
        em, bottom = canvas.em, stage.bottom - canvas.em // 2
        for topic, (text, left) in reversed(list(self.shown.items())[-_MOST:]):
            lines, stays = paragraph(text, em, min(stage.width - 4 * em, 48 * em)), left == inf
            footer = "Click to dismiss." if stays else ""
            width = max(text_width(line, em) for line in (*lines, footer)) + 1
            room = Rect(0, 0, width, len(lines) * round(1.3 * em) + stays * round(1.3 * canvas.small))
            room.midbottom = stage.centerx, bottom - em // 2
            plate = room.inflate(1.6 * em, em).move(0, -em // 8)
            canvas.plate(plate.inflate(2, 2), ALARM if stays else MINT)
            canvas.plate(plate, mix(PANEL, ALARM, 0.15) if stays else PANEL)
            canvas.prose(footer, room, canvas.prose("\n".join(lines), room, room.top, WHITE, em), MUTED)
            canvas.offer(Spot(f"notice {topic}", plate, partial(self.dismiss, topic)))
            bottom = plate.top - em // 2

    def _put(self, topic: str, text: str, seconds: float) -> None:
        self.dismiss(topic)
        self.shown[topic] = text, seconds
