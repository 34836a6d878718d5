"""The search for a free spot. Everything that takes up room counts as a circle or a wall."""

from collections.abc import Callable, Iterator, Sequence
from math import ceil, hypot, tau

from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League

Circle = tuple[Vec2, float]  # centre and radius
Region = Callable[[Vec2], bool]

CLEARANCE = 0.02  # m left between what is put down and anything else
_SEARCH_STEP = 0.05  # m


def free_spot(
    league: League, wanted: Vec2, radius: float, *, taken: Sequence[Circle], allowed: Region, prefer: float
) -> Vec2:
    """The allowed spot nearest to `wanted` with room for a circle of `radius`.

    Of equally near spots it takes the one closest to the direction `prefer`. On a field too
    crowded to have such a spot, it takes a free one that is not allowed, but never one beyond a wall.
    """
    circles, room = [*taken, *league.pillars()], radius + CLEARANCE
    walls = [(wall, league.goals.wall_thickness / 2) for end in (1, -1) for wall in league.goal_walls(end)]
    walls += [(wall, 0.0) for wall in league.walls()]

    def is_free(spot: Vec2) -> bool:
        return all(spot.distance_to(centre) >= room + size for centre, size in circles) and all(
            spot.distance_to(spot.nearest_on_segment(*wall)) >= room + half for wall, half in walls
        )

    reach = hypot(league.field.carpet_length, league.field.carpet_width)
    for spot in _rings(wanted, prefer, reach):
        if allowed(spot) and is_free(spot):
            return spot
    spots = _rings(wanted, prefer, reach)
    if league.field.wall_height:
        spots = (spot for spot in spots if league.encloses(spot.x, spot.y))
    return next(filter(is_free, spots), wanted)


def _rings(centre: Vec2, first_angle: float, reach: float) -> Iterator[Vec2]:
    """Points on ever wider rings. Each ring fans out to both sides of `first_angle`."""
    yield centre
    for ring in range(1, ceil(reach / _SEARCH_STEP)):
        count = min(8 * ring, 64)
        for point in range(count):
            steps = (point + 1) // 2 * (1 if point % 2 else -1)
            yield centre + Vec2.polar(ring * _SEARCH_STEP, first_angle + steps * tau / count)
