"""The colours of every view."""

from simsoccer.core.game import Scoreboard
from simsoccer.core.league import League
from simsoccer.core.players import SIDES, Player, Side

Colour = tuple[int, int, int]
Paint = Colour | tuple[int, int, int, int]  # The fourth is opacity.

BACKGROUND = (15, 20, 27)
PANEL = (25, 32, 42)
RAISED = (45, 55, 70)
INK = (12, 16, 22)
WHITE = (244, 246, 248)
MUTED = (146, 158, 175)
GOLD = (255, 208, 84)
ALARM = (255, 110, 100)
MINT = (110, 230, 190)
BALL = (255, 132, 24)
SHADOW = (0, 0, 0, 70)
STRIPES = ((47, 133, 68), (42, 123, 62))
CARPET = (35, 106, 55)
TEAM: dict[Side, Colour] = {"home": (226, 54, 62), "away": (44, 112, 240)}
TEAM_LIGHT: dict[Side, Colour] = {"home": (255, 158, 158), "away": (156, 200, 255)}
KEEPER: dict[Side, Colour] = {"home": (255, 170, 40), "away": (70, 222, 230)}  # warm for red, cool for blue
PATCH = (26, 28, 32)  # on a black-and-white ball
PENALISED = (190, 198, 210)  # the ring round such a robot; a gold one marks the inspected
SEEN = (225, 175, 255)  # what a robot sees now
SERIES = (GOLD, MINT, (140, 190, 255), (255, 150, 210), (200, 165, 255), (255, 160, 90), (190, 235, 110))

_NAMED = {
    "yellow": (250, 214, 52),
    "blue": (92, 196, 246),
    "pink": (250, 122, 184),
    "green": (30, 170, 110),
    "red": (226, 54, 62),
}


def named(name: str) -> Colour:
    """The colour of a goal or beacon, as a league's file names it. Any other name is white."""
    return _NAMED.get(name, WHITE)


def jersey(league: League, board: Scoreboard, player: Player) -> tuple[Colour, Colour]:
    """Its colour, and its number's. In a league with set plays the keeper wears its own."""
    if league.rules.set_plays is not None and player.number == board.keepers[SIDES.index(player.side)]:
        return KEEPER[player.side], INK
    return TEAM[player.side], WHITE


def mix(first: Colour, second: Colour, share: float) -> Colour:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(first, second, strict=True))
    return red, green, blue
