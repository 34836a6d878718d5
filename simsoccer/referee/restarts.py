"""The free kick that follows when the ball leaves the field."""

from math import copysign

from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.players import Side, other_side
from simsoccer.core.senses import SetPlay
from simsoccer.referee.ball import Exit
from simsoccer.referee.lineup import Lineup


def free_kick_after(lineup: Lineup, out: Exit, put_out_by: Side | None) -> tuple[SetPlay, Side, Vec2]:
    """Its kind, who takes it, and where. If it is unclear who put the ball out, that half's defenders do."""
    field, attackers = lineup.league.field, lineup.attacker_of(out.end)
    takers = other_side(put_out_by or attackers)
    x, y, across = field.length / 2, field.width / 2, copysign(1.0, out.position.y or out.end)
    if out.over == "side_line":
        return "kick_in", takers, Vec2(clamp(out.position.x, -x, x), across * y)
    if takers == attackers:
        return "corner_kick", takers, Vec2(out.end * x, across * y)
    return (
        "goal_kick",
        takers,
        Vec2(out.end * (x - field.goal_area_depth), across * field.goal_area_width / 2),
    )


def penalty_mark(lineup: Lineup, attackers: Side) -> Vec2:
    field = lineup.league.field
    return Vec2(lineup.end(attackers) * (field.length / 2 - (field.penalty_mark or 0.0)), 0.0)
