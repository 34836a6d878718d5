"""Print the shipped examples of regression positioning: the places that `optimize` found for `champion`.

    python experiments/positioning_examples.py > simsoccer/agents/strategy/examples.toml

champion.toml is that search. Each example is for a ball on a grid, with no opponent to mark.
"""

from itertools import product

from simsoccer import AgentSetup, Params, Vec2
from simsoccer.agents.skills import World
from simsoccer.agents.teams.champion.positioning import PlaceParams, Places
from simsoccer.agents.trace import Trace
from simsoccer.match.options import MatchOptions, load_equipment

BALL_X = -2.5, -1.9, -1.3, -0.7, 0.0, 0.7, 1.3, 1.9, 2.5  # m
BALL_Y = 0.0, 0.5, 1.0, 1.6
HEADING = """\
# Examples for regression positioning: the places that `optimize` found for `champion`. The team attacks +x.
# Each also counts mirrored in the long axis, so all have the ball on the left.
"""


def main() -> None:
    league, (robot, _) = load_equipment(MatchOptions(league="aibo2006"))
    world = World(AgentSetup(2, 4, league, robot, Params(), seed=0), Trace())
    print(f"{HEADING}\nfield = [{league.field.length}, {league.field.width}]")
    for x, y in product(BALL_X, BALL_Y):
        places = Places(PlaceParams()).places(world, Vec2(x, y))
        print(f"\n[[examples]]\nball = [{x}, {y}]")
        for role, place in ("defender", places["defender"]), ("supporter", places["forward"]):
            print(f"{role} = [{place.x:z.2f}, {place.y:z.2f}]")


if __name__ == "__main__":
    main()
