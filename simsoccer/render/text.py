"""Lines of text. Users name teams, roles and skills, so any string of any length must be drawable."""

from functools import cache, lru_cache

import pygame

from simsoccer.viewing.palette import INK, WHITE, Colour

_LONGEST = 200  # characters; more fit on no line
_FINE = 4  # Text is set this many times too large and shrunk, which spaces its letters evenly.


def write(
    surface: pygame.Surface,
    text: str,
    size: int,
    colour: Colour = WHITE,
    *,
    width: int = 4000,
    halo: bool = False,
    **anchor: tuple[float, float],
) -> pygame.Rect:
    """Draw one line, `size` pixels high and cut to `width`. `anchor` is a Rect's, such as `center=(x, y)`."""
    image = text_image(text, size, colour, width, halo=halo)
    place = image.get_rect(**anchor)
    surface.blit(image, place)
    return place


def text_image(text: str, size: int, colour: Colour, width: int, *, halo: bool) -> pygame.Surface:
    return _line(text[:_LONGEST], size, colour, width, halo)


@lru_cache(maxsize=256)
def wrapped(text: str, size: int, width: int) -> tuple[str, ...]:
    """`text` on one line or two. The second may still be too long."""
    words = _printable(text[:_LONGEST]).split(" ")
    count = len(words)
    while count > 1 and _width(" ".join(words[:count]), size) > width:
        count -= 1
    return tuple(line for line in (" ".join(words[:count]), " ".join(words[count:])) if line)


@lru_cache(maxsize=512)
def paragraph(text: str, size: int, width: int) -> tuple[str, ...]:
    """`text` on as many lines as it needs. A word that is too long for one, such as a path, is broken."""
    lines = []
    for written in text[: 10 * _LONGEST].splitlines():
        rest = _printable(written)
        while rest:
            end = min(len(rest), _LONGEST)
            while end > 1 and (wide := _width(rest[:end], size)) > width:
                end = max(1, min(end - 1, end * width // wide + 1))
            if end < len(rest) and (space := rest.rfind(" ", 0, end + 1)) > 0:
                end = space
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
    return tuple(lines)


@lru_cache(maxsize=1024)
def text_width(text: str, size: int) -> int:
    return _width(_printable(text[:_LONGEST]), size)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " if each.isspace() else "?" for each in text)


@cache
def _font(size: int) -> pygame.font.Font:
    pygame.font.init()
    return pygame.font.Font(None, round(_FINE * size / 0.6875))  # pygame shrinks its own font by this much.


def _width(text: str, size: int) -> int:
    return _font(size).size(text)[0] // _FINE


@lru_cache(maxsize=1024)
def _line(text: str, size: int, colour: Colour, width: int, halo: bool) -> pygame.Surface:
    shown = text = _printable(text)
    while text and (wide := _width(shown, size)) > width:
        text = text[: min(len(text) - 1, len(text) * max(width, 0) // wide + 2)]
        shown = text.rstrip() + "…"
    if _width(shown, size) == 0:
        return pygame.Surface((0, size))
    image = pygame.transform.smoothscale_by(_font(size).render(shown, True, colour), 1 / _FINE)
    if not halo:
        return image
    dark = image.copy()
    dark.fill((*INK, 110), special_flags=pygame.BLEND_RGBA_MULT)
    framed = pygame.Surface((image.width + 2, image.height + 2), pygame.SRCALPHA)
    framed.blits([(dark, place) for place in ((0, 1), (2, 1), (1, 0), (1, 2), (2, 2))])
    framed.blit(image, (1, 1))
    return framed
