"""The field from above: carpet, lines, walls, goals and beacons."""

from math import pi

from simsoccer.core.game import MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import Beacon, League
from simsoccer.viewing import palette
from simsoccer.viewing.palette import INK, WHITE, mix, named
from simsoccer.viewing.pen import Pen

_STRIPES = 12
_NET_MESH = 0.05  # m
_MARGIN = 0.06  # m


def extent(header: MatchHeader) -> tuple[float, float]:
    """The length and width that a view must show: the carpet, and the benches beside it."""
    league = header.league
    seat, radius = bench(header)
    goals = league.field.length + 2 * (league.goals.depth + league.goals.wall_thickness)
    return max(league.field.carpet_length, goals) + 2 * _MARGIN, 2 * (seat + radius + _MARGIN)


def bench(header: MatchHeader) -> tuple[float, float]:
    """How far from the field's axis the referee seats penalised robots, and the room that one takes."""
    radius = max(robot.body.radius for robot in header.robots)
    return header.league.field.carpet_width / 2 + max(0.3, 2 * radius), radius


def paint_field(pen: Pen, league: League) -> None:
    _carpet(pen, league)
    _walls(pen, league)
    for end in (1, -1):
        _goal(pen, league, end)
    _lines(pen, league)
    for end in (1, -1):
        _frame(pen, league, end)
    for beacon in league.beacons:
        _beacon(pen.at(*beacon.position), beacon)


def _carpet(pen: Pen, league: League) -> None:
    field = league.field
    x, y = field.carpet_length / 2, field.carpet_width / 2
    pen.box(mix(palette.CARPET, INK, 0.55), (-x - 0.04, -y - 0.04), (x + 0.04, y + 0.04))
    pen.box(palette.CARPET, (-x, -y), (x, y))
    step = field.length / _STRIPES
    for stripe in range(_STRIPES):
        left = stripe * step - field.length / 2
        pen.box(palette.STRIPES[stripe % 2], (left, -field.width / 2), (left + step, field.width / 2))


def _walls(pen: Pen, league: League) -> None:
    """Each is shaded from its foot up to its crest, and covers the carpet that a cut corner leaves over."""
    thickness = league.field.wall_thickness
    mitre = 0.414 if league.field.corner_cut else 1.0
    corner = league.field.width / 2 - league.field.corner_cut
    for share, shade in ((1.0, 0.04), (0.66, 0.14), (0.33, 0.26)):
        for a, b in league.walls():
            out = Vec2.polar(share * thickness, a.angle_to(b) - pi / 2)
            crest = [
                p + out + Vec2.polar(share * thickness * mitre * (abs(p.y) >= corner), q.angle_to(p))
                for p, q in ((b, a), (a, b))
            ]
            pen.polygon(mix(WHITE, INK, shade), [(p.x, p.y) for p in (a, b, *crest)])


def _lines(pen: Pen, league: League) -> None:
    half, paint = league.field.line_width / 2, mix(WHITE, palette.CARPET, 0.06)
    for start, end in league.field.lines() + league.field.marks():
        (left, right), (low, high) = sorted((start.x, end.x)), sorted((start.y, end.y))
        pen.box(paint, (left - half, low - half), (right + half, high + half))
    pen.disc(paint, (0, 0), league.field.circle_radius + half, rim=2 * half)
    if not league.field.centre_mark:
        pen.disc(paint, (0, 0), 2 * half)


def _goal(pen: Pen, league: League, end: int) -> None:
    goals, colour = league.goals, named(league.goals.colour(end))
    if goals.frame:
        colour = mix(WHITE, palette.CARPET, 0.25)
    front, side = end * league.field.length / 2, goals.post_y
    back = front + end * goals.depth
    pen.box(mix(palette.CARPET, colour, 0.1 if goals.frame else 0.4), (front, -side), (back, side))
    net = mix(palette.CARPET, colour, 0.65)
    for strand in range(1, round(goals.depth / _NET_MESH)):
        x = front + end * strand * _NET_MESH
        pen.stroke(net, (x, -side), (x, side), 0.002)
    for strand in range(1, round(goals.width / _NET_MESH)):
        y = strand * _NET_MESH - side
        pen.stroke(net, (front, y), (back, y), 0.002)
    for paint, grown in ((mix(colour, INK, 0.6), 0.008), (colour, 0.0)):
        for start, stop in league.goal_walls(end):
            pen.stroke(paint, (start.x, start.y), (stop.x, stop.y), goals.wall_thickness / 2 + grown)


def _frame(pen: Pen, league: League, end: int) -> None:
    frame, colour = league.goals.frame, named(league.goals.colour(end))
    if frame is None:
        return
    left, right = ((post.x, post.y) for post in league.posts(end))
    pen.stroke(colour, left, right, 0.7 * frame.crossbar_radius)
    for post in (left, right):
        pen.disc(mix(colour, INK, 0.6), post, frame.post_radius + 0.01)
        pen.disc(colour, post, frame.post_radius)


def _beacon(pen: Pen, beacon: Beacon) -> None:
    """From above only the top band would show, so the lower one is a ring round it."""
    pen.disc(mix(palette.CARPET, INK, 0.45), (0.012, -0.016), 1.6 * beacon.radius)
    pen.disc(named(beacon.bottom), (0, 0), 1.55 * beacon.radius)
    pen.disc(INK, (0, 0), 1.05 * beacon.radius)
    pen.disc(named(beacon.top), (0, 0), 0.95 * beacon.radius)
