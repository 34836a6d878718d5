"""What surrounds the field: scoreboard, ticker, traces, keys and timeline.

`em` is the height of ordinary text in pixels. Every other size follows from it.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import pygame
from pygame import Rect, Surface

from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.geometry import clamp
from simsoccer.core.players import SIDES
from simsoccer.render import status
from simsoccer.render.canvas import Canvas, Spot
from simsoccer.render.text import wrapped, write
from simsoccer.viewing import wording
from simsoccer.viewing.news import MARKED_SET_PLAYS, stamp
from simsoccer.viewing.palette import ALARM, GOLD, INK, MUTED, PANEL, RAISED, TEAM, TEAM_LIGHT, WHITE, mix

_GOAL_BANNER_SECONDS = 2.5
_EVENTS_AHEAD = 2
_EVENT_COLOURS = {"goal": GOLD, "fault": ALARM, "radio_breach": ALARM}


class KeyHint(NamedTuple):
    key: str
    meaning: str
    lit: bool = False


def scoreboard_height(em: int, header: MatchHeader) -> int:
    return round(4.2 * em) + round(status.HEIGHT * em) * (header.league.rules.set_plays is not None)


def draw_scoreboard(
    surface: Surface, area: Rect, em: int, header: MatchHeader, frame: Frame, news: Sequence[Event]
) -> None:
    board = frame.board
    bar = Rect(0, area.top, min(area.width, 46 * em), round(2.5 * em))
    bar.centerx = area.centerx
    score = Rect(0, bar.top, round(6.6 * em), bar.height)
    score.centerx = bar.centerx
    middle = bar.centery + em // 10
    for side, team in zip(SIDES, header.teams, strict=True):
        plate = Rect(bar.left if side == "home" else bar.centerx, bar.top, bar.width // 2, bar.height)
        pygame.draw.rect(surface, mix(TEAM[side], INK, 0.15), plate, border_radius=em // 2)
        x = (bar.left + score.left if side == "home" else score.right + bar.right) / 2
        write(surface, team, round(1.3 * em), width=score.left - bar.left - em, center=(x, middle))
    pygame.draw.rect(surface, WHITE, score)
    write(surface, f"{board.score[0]} : {board.score[1]}", round(1.8 * em), INK, center=(bar.centerx, middle))
    time = Rect(score.left, bar.bottom, score.width, round(4.2 * em) - bar.height)
    pygame.draw.rect(
        surface, RAISED, time, border_bottom_left_radius=em // 2, border_bottom_right_radius=em // 2
    )
    middle = time.centery + em // 10
    write(surface, wording.clock(board.seconds_left), round(1.25 * em), center=(time.centerx, middle))
    write(surface, wording.period(board), em, MUTED, midright=(time.left - em, middle))
    colour = MUTED if board.state == "playing" else GOLD
    write(surface, wording.state(board), em, colour, midleft=(time.right + em, middle))
    calls = Rect(area.left, time.bottom, area.width, area.bottom - time.bottom)
    status.draw_status(surface, time.move_to(left=bar.left, width=bar.width), calls, em, header, frame, news)


def draw_banner(surface: Surface, area: Rect, em: int, frame: Frame, news: Sequence[Event]) -> None:
    """Over the field: a goal that has just been scored, or the final score."""
    board = frame.board
    goal = next(
        (event for event in reversed(news) if event.kind == "goal" and is_past(event, frame.time)), None
    )
    if board.state == "finished":
        text, colour = f"{wording.state(board).upper()}   {board.score[0]} : {board.score[1]}", PANEL
    elif goal is not None and goal.side is not None and frame.time - goal.time < _GOAL_BANNER_SECONDS:
        text, colour = "GOAL!", TEAM[goal.side]
    else:
        return
    plate = Surface((round((4 + 1.2 * len(text)) * em), 4 * em), pygame.SRCALPHA)
    pygame.draw.rect(plate, (*colour, 230), plate.get_rect(), border_radius=em)
    place = plate.get_rect(center=(area.centerx, area.centery - area.height // 5))
    surface.blit(plate, place)
    write(surface, text, round(2.2 * em), center=(place.centerx, place.centery + em // 6))


def draw_events(canvas: Canvas, room: Rect, news: Sequence[Event], now: float) -> None:
    """The latest events, newest first, as many as fit. If a click can seek, the next ones head the list."""
    surface, em = canvas.surface, canvas.em
    past = sum(is_past(event, now) for event in news)
    y, indent, pitch = room.top, round(3.9 * em), round(1.2 * em)
    for event in reversed(news[: past + (_EVENTS_AHEAD if canvas.seek else 0)]):
        lines = wrapped(wording.sentence(event), em, room.width - indent)
        row = Rect(room.left, y, room.width, len(lines) * pitch)
        if row.bottom > room.bottom:
            break
        if canvas.seek is not None:
            canvas.offer(
                Spot(f"event {event.kind}", row.inflate(0, 0.4 * em), partial(canvas.seek, event.time))
            )
        faded = 0.0 if is_past(event, now) else 0.62
        write(surface, stamp(event), em, mix(MUTED, PANEL, faded), topright=(room.left + 2.7 * em, y))
        mark = Rect(room.left + 3.2 * em, y, max(2, em // 5), row.height - em // 5)
        pygame.draw.rect(surface, mix(TEAM[event.side] if event.side else MUTED, PANEL, faded), mark)
        colour = mix(_EVENT_COLOURS.get(event.kind, mix(WHITE, MUTED, 0.25)), PANEL, faded)
        for line in lines:
            write(surface, line, em, colour, width=room.width - indent, topleft=(room.left + indent, y))
            y += pitch
        y += round(0.45 * em)


def is_past(event: Event, now: float) -> bool:
    return event.time <= now + 1e-3  # A recording rounds its frames' times.


def draw_traces(canvas: Canvas, area: Rect, header: MatchHeader, frame: Frame) -> None:
    """For each robot the skills that ran, and below them the last one's reason."""
    surface, em, room = canvas.surface, canvas.em, canvas.card(area, "TRACES")
    if not frame.traces:
        write(surface, "This frame holds none.", em, MUTED, width=room.width, topleft=room.topleft)
        return
    pitch = min(2.5 * em, room.height / len(frame.traces))
    size = max(8, min(round(0.9 * em), int(pitch / 2.3)))
    left = room.left + round(3.8 * size)
    width = room.right - left
    for row, (player, trace) in enumerate(zip(header.players, frame.traces, strict=True)):
        y = room.top + row * pitch
        write(surface, wording.robot_name(player.name), size, TEAM_LIGHT[player.side], topleft=(room.left, y))
        skills = [step.skill for step in trace[-6:]]
        while len(skills) > 1 and len(wrapped(" > ".join(skills), size, width)) > 1:
            del skills[0]  # The last skill says the most.
        write(surface, " > ".join(skills), size, width=width, topleft=(left, y))
        if trace:
            write(surface, trace[-1].why, size, MUTED, width=width, topleft=(left, y + 1.12 * size))


def keys_height(em: int, keys: Sequence[KeyHint]) -> int:
    return round(2.5 * em) + len(keys) * round(1.45 * em)


def draw_keys(canvas: Canvas, area: Rect, keys: Sequence[KeyHint], pace: str, title: str = "KEYS") -> None:
    em, room = canvas.em, canvas.card(area, title, pace)
    width = max(canvas.button_width(hint.key) for hint in keys)
    for row, (key, meaning, lit) in enumerate(keys):
        cap = Rect(room.left, room.top + row * round(1.45 * em), width, round(1.25 * em))
        canvas.button(cap, key, lit=lit)
        start, colour = (cap.right + em // 2, cap.centery + 1), WHITE if lit else MUTED
        write(canvas.surface, meaning, canvas.small, colour, width=room.right - start[0], midleft=start)


def draw_help(canvas: Canvas, keys: Sequence[KeyHint], mouse: Sequence[KeyHint]) -> None:
    """Over everything else."""
    whole, em = canvas.surface.get_rect(), canvas.em
    canvas.surface.fill((90, 90, 90), special_flags=pygame.BLEND_RGB_MULT)
    area = Rect(0, 0, min(30 * em, whole.width // 2 - em), keys_height(em, max(keys, mouse, key=len)))
    draw_keys(canvas, area.move_to(midright=(whole.centerx - em // 3, whole.centery)), keys, "")
    draw_keys(canvas, area.move_to(midleft=(whole.centerx + em // 3, whole.centery)), mouse, "", "MOUSE")


class Timeline(NamedTuple):
    """The bar on which a replay is sought. It counts plain seconds, as `--at` does, and unlike the clock."""

    area: Rect
    em: int
    duration: float  # s

    @property
    def track(self) -> Rect:
        return self.area.inflate(-10 * self.em, max(4, self.em // 3) - self.area.height)

    def time_at(self, x: float) -> float:
        return clamp((x - self.track.left) / self.track.width, 0.0, 1.0) * self.duration

    def draw(self, surface: Surface, time: float, events: Sequence[Event]) -> None:
        area, em, track = self.area, self.em, self.track
        per_second = track.width / (self.duration or 1.0)
        pygame.draw.rect(surface, PANEL, area, border_radius=em // 2)
        pygame.draw.rect(surface, RAISED, track, border_radius=em)
        pygame.draw.rect(surface, MUTED, (*track.topleft, time * per_second, track.height), border_radius=em)
        for event in events:
            x = track.left + event.time * per_second
            if event.kind == "goal" and event.side is not None:
                pygame.draw.aacircle(surface, WHITE, (x, track.centery), 0.42 * em + 1)
                pygame.draw.aacircle(surface, TEAM[event.side], (x, track.centery), 0.42 * em)
            elif event.kind == "penalty" and event.side is not None and event.detail != "fault":
                top = area.top + em // 4 if event.side == "home" else track.bottom + em // 6
                card = Rect(x - em / 6, top, max(3, em // 3), track.top - area.top - em // 4 - em // 6)
                pygame.draw.rect(surface, TEAM_LIGHT[event.side], card)
            elif event.kind == "no_goal" and event.side is not None:
                pygame.draw.aacircle(surface, TEAM_LIGHT[event.side], (x, track.centery), 0.42 * em, 2)
            elif event.kind == "set_play" and event.side is not None and event.detail in MARKED_SET_PLAYS:
                y, half = track.centery, (0.5 if event.detail == "penalty_kick" else 0.3) * em
                corners = [(x, y - half), (x + half, y), (x, y + half), (x - half, y)]
                pygame.draw.polygon(surface, TEAM_LIGHT[event.side], corners)
            elif event.kind in ("fault", "radio_breach"):
                y, half = track.centery, 0.6 * em
                pygame.draw.polygon(
                    surface, ALARM, [(x, y - half), (x + half, y + half), (x - half, y + half)]
                )
                write(surface, "!", round(0.9 * em), INK, center=(x + 0.5, y + 0.25 * em))
            elif event.kind == "half_time":
                pygame.draw.rect(surface, MUTED, (x - 1, track.centery - em // 2, 2, em))
        knob = Rect(0, 0, max(4, em // 3), 1.4 * em)
        knob.center = (track.left + time * per_second, track.centery)
        pygame.draw.rect(surface, GOLD, knob, border_radius=em)
        write(surface, f"{int(time)} s", em, midright=(track.left - em, track.centery + 1))
        write(surface, f"{int(self.duration)} s", em, MUTED, midleft=(track.right + em, track.centery + 1))
