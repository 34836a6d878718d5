"""Where the rules put a robot down, in the frame in which its team attacks +x."""

from math import copysign

from simsoccer.agents.agent import AgentSetup
from simsoccer.agents.localization.symmetric.tables import Place
from simsoccer.core.geometry import Pose
from simsoccer.core.senses import GameState

_SHIFTS = (0.0, -0.6, 0.6)  # m along the side line, if other robots stand there already


def at(pose: Pose, cost: float = 0.0) -> Place:
    return Place(pose.x, pose.y, pose.theta, 0.1, 0.1, 0.08, cost)


def entry(setup: AgentSetup) -> Place:
    pose = setup.league.entry_pose(setup.number)
    return Place(pose.x, _inside_walls(setup, pose.y), pose.theta, 0.2, 0.1, 0.08)


def returns(setup: AgentSetup, cost: float = 0.0) -> list[Place]:
    """After a removal."""
    return [
        Place(
            pose.x + shift, _inside_walls(setup, pose.y), pose.theta, 0.25, 0.12, 0.1, cost + 3 * abs(shift)
        )
        for shift in _SHIFTS
        for pose in setup.league.return_poses()
    ]


def own_half(setup: AgentSetup) -> Place:
    """At a kick-off."""
    field = setup.league.field
    return Place(-field.length / 4, 0.0, 0.0, field.length / 8, field.width / 2, 1.0)


def goal_line(setup: AgentSetup, cost: float = 0.0) -> Place:
    return at(Pose(-setup.league.field.length / 2, 0.0, 0.0), cost)


def shootout(setup: AgentSetup, game: GameState) -> Place:
    rules, x = setup.league.rules.shootout, setup.league.field.length / 2
    return (
        at(Pose(x - rules.mark_distance - rules.run_up, 0.0, 0.0)) if game.our_kickoff else goal_line(setup)
    )


def unannounced(setup: AgentSetup, game: GameState) -> list[Place]:
    """Where the referee may move a robot in play, without a penalty."""
    league = setup.league
    places = [] if league.rules.fouls else returns(setup, 2.0)[:2]
    if league.rules.stuck.keeper_to_mark and setup.number == game.keeper:
        places.append(at(Pose((league.field.penalty_mark or 0.0) - league.field.length / 2, 0.0, 0.0), 1.0))
    return places


def _inside_walls(setup: AgentSetup, y: float) -> float:
    return y - copysign(setup.robot.body.radius, y) if setup.league.field.wall_height else y
