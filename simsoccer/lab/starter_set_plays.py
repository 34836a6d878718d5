"""A simsoccer team for today's Nao league. Watch it with: simsoccer play THIS_FILE playmaker --league nao2025

It plays as `playmaker` does, but its forward calls for the ball. Override more of `strike`, `support`,
`keep_goal` and `get_ready` to make it yours. Every robot runs its own copy, and sees itself attacking +x.
Metres, seconds, radians.
"""

from simsoccer import AgentSetup, Vec2, param
from simsoccer.agents.skills import Action, World
from simsoccer.agents.soccer_agent import TeamMessage
from simsoccer.agents.teams.playmaker import Playmaker, PlaymakerParams


class Call(TeamMessage, frozen=True):
    """I stand free before their goal. Pass to me."""

    place: Vec2


class StarterParams(PlaymakerParams):
    """Numbers that a TOML file can change, and that `optimize` can tune."""

    free: float = param(1.2, unit="m", range=(0.5, 3.0), doc="The room with which the forward calls.")


class Starter(Playmaker):
    Parameters = StarterParams
    Messages = (*Playmaker.Messages, Call)

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.call: Call | None = None
        self.called_at = -100.0

    def hear(self, world: World, sender: int, message: TeamMessage) -> None:
        """Called for each typed message of a team-mate."""
        super().hear(world, sender, message)
        if isinstance(message, Call):
            self.call, self.called_at = message, world.time

    def support(self, world: World, ball: Vec2) -> Action:
        """Called in open play for each field player that is not on the ball."""
        place = world.pose.position
        free = world.nearest_opponent(place) > self.params.free and place.distance_to(world.their_goal) < 2.0
        # The team has 1,200 messages for the match, so it calls only now and then.
        if free and place.distance_to(ball) < 3.0 and world.time - self.called_at > 10.0:
            self.call, self.called_at = None, world.time
            self.send(Call(place))
        return super().support(world, ball)

    def strike(self, world: World, ball: Vec2) -> Action:
        """Called for the robot that goes for the ball."""
        called = self.call if world.time - self.called_at < 4.0 else None
        if called is None or world.ball is None or ball.x > called.place.x:
            return super().strike(world, ball)
        world.note("Starter", "answering a call")
        kick = "step_left" if world.ball.bearing > 0 else "step_right"
        strength = min(ball.distance_to(called.place) / world.robot.kicks[kick].range, 1.0)
        return self.step_and_kick.tick(world, kick, ball.angle_to(called.place), strength)
