"""What the scoreboard adds in a league with set plays."""

from collections.abc import Sequence

import pygame
from pygame import Rect, Surface

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.render.text import text_width, write
from simsoccer.viewing import wording
from simsoccer.viewing.calls import announcements
from simsoccer.viewing.palette import ALARM, MUTED

HEIGHT = 2.0  # em, of the row of calls
_FEW_MESSAGES = 0.1  # of the budget


def draw_status(
    surface: Surface, bar: Rect, row: Rect, em: int, header: MatchHeader, frame: Frame, news: Sequence[Event]
) -> None:
    """Each team's lines go at its end of `bar`, and the referee's calls in the `row` below."""
    board, small, budget = frame.board, max(9, round(0.82 * em)), header.league.radio.budget
    for ours, (x, anchor) in enumerate(((bar.left + em // 2, "midleft"), (bar.right - em // 2, "midright"))):
        if board.messages_left is not None:
            left = board.messages_left[ours]
            colour = ALARM if left < _FEW_MESSAGES * (budget or 0) else MUTED
            at = {anchor: (x, bar.centery + em // 10)}
            write(surface, wording.messages(left), small, colour, width=bar.width // 4, halo=False, **at)
    chips = announcements(frame, news)
    size, room = em, row.width - 1.6 * em * len(chips)
    while size > 8 and sum(text_width(text, size) for text, _, _ in chips) > room:
        size -= 1
    widths = [text_width(text, size) + 1.2 * em for text, _, _ in chips]
    x = round(row.centerx - (sum(widths) + 0.4 * em * (len(chips) - 1)) / 2)
    for (text, ink, paint), width in zip(chips, widths, strict=True):
        chip = Rect(x, row.top + 0.3 * em, width, row.height - 0.4 * em)
        pygame.draw.rect(surface, paint, chip, border_radius=em // 2)
        write(surface, text, size, ink, center=(chip.centerx, chip.centery + em // 10))
        x = chip.right + round(0.4 * em)
