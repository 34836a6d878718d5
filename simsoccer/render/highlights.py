"""Which spans of a match make its highlights, and how they are joined."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import pygame

from simsoccer.core.game import Event
from simsoccer.render.text import text_image
from simsoccer.viewing.palette import GOLD, INK
from simsoccer.viewing.wording import robot_name, sentence

_BEFORE, _AFTER = 8.0, 2.0  # s round each event
_WHISTLE = 1.0  # s before a kick-off; earlier, the robots only walk to their places
_ENDING = 5.0  # s that are shown if nothing happened
_MOST_SHOTS = 5
_FADE = 0.25  # s

Subject = Literal["goal", "shot", "end"]


class Cut(NamedTuple):
    start: float  # s since the match began
    end: float
    caption: str


def highlights(events: Sequence[Event], start: float, end: float) -> tuple[Subject, list[Cut]]:
    """The goals of that span. Without any, its last few shots on target; without those, its end."""
    within = [event for event in events if start <= event.time <= end]
    goals = [e for e in within if e.kind == "goal" or (e.kind, e.detail) == ("shootout_kick", "goal")]
    chosen = goals or [event for event in within if event.kind == "shot"][-_MOST_SHOTS:]
    if not chosen:
        return "end", [Cut(max(start, end - _ENDING), end, "No goal, and no shot on target")]
    cuts: list[Cut] = []
    for number, event in enumerate(chosen, 1):
        restarts = (each.time for each in events if each.kind == "kickoff" and each.time < event.time)
        earliest = max(start, max(restarts, default=0.0) - _WHISTLE, cuts[-1].end if cuts else 0.0)
        # Each event has to fall within its own cut, however soon the next one comes.
        latest = (event.time + chosen[number].time) / 2 if number < len(chosen) else end
        after = _AFTER if goals else 2 * _AFTER  # A shot has yet to roll.
        caption = f"{'Goal' if goals else 'Shot'} {number} of {len(chosen)}: {_told(event)}"
        cuts.append(Cut(max(earliest, event.time - _BEFORE), min(latest, event.time + after), caption))
    return "goal" if goals else "shot", cuts


def _told(event: Event) -> str:
    if event.kind == "shootout_kick":
        return f"{robot_name(event.by or '')}, in the shoot-out"
    return robot_name(event.by or "") if event.kind == "shot" else sentence(event).removeprefix("GOAL for ")


def dressed(picture: pygame.Surface, cut: Cut, time: float) -> pygame.Surface:
    """A copy with the cut's caption, which fades to black at the cut's end."""
    picture = picture.copy()
    em = max(12, picture.height // 36)
    text = text_image(cut.caption, em, GOLD, picture.width - 4 * em, halo=False)
    plate = text.get_rect(bottomright=(picture.width - 3 * em // 2, picture.height - em))
    pygame.draw.rect(picture, INK, plate.inflate(em, em * 2 // 3), border_radius=em // 3)
    picture.blit(text, plate)
    if (light := max(0.0, (cut.end - time) / _FADE)) < 1:
        picture.fill([round(255 * light)] * 3, special_flags=pygame.BLEND_RGB_MULT)
    return picture
