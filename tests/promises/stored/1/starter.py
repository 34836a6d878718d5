"""A simsoccer team. Watch it with: simsoccer play THIS_FILE chaser

Every robot runs its own copy of this agent, and always sees itself attacking +x. Metres, seconds, radians.
"""

from simsoccer import AgentSetup, Vec2, param
from simsoccer.agents.skills import Action, FindBall, Keeper, KickTowards, WalkTo, World
from simsoccer.agents.soccer_agent import SoccerAgent, SoccerParams


class StarterParams(SoccerParams):
    """Numbers that a TOML file can change."""

    behind: float = param(1.0, unit="m", range=(0.3, 3.0), doc="How far behind the ball the others wait.")


class Starter(SoccerAgent):
    Parameters = StarterParams

    def __init__(self, setup: AgentSetup) -> None:
        super().__init__(setup)
        self.keeper = Keeper()
        self.find_ball = FindBall()
        self.walk_to = WalkTo()
        self.kick = KickTowards()

    def play(self, world: World) -> Action:
        """Called for every camera frame in open play, with all that the robot believes."""
        if world.is_keeper:
            self.role = "keeper"
            return self.keeper.tick(world)
        if world.ball is None:
            self.role, self.time_to_ball = "searcher", 100.0
            return self.find_ball.tick(world)

        # Team-mates hear our time to the ball by radio. The head start keeps two from swapping to and fro.
        head_start = 1.0 if self.role == "attacker" else 0.0
        self.time_to_ball = world.ball.distance / world.robot.walk.forward - head_start
        if all(self.time_to_ball < mate.time_to_ball for mate in world.teammates.values()):
            self.role = "attacker"
            return self.attack(world)

        self.role = "supporter"
        ball = world.ball.position
        aside = 0.5 if world.number % 2 else -0.5
        place = Vec2(max(ball.x - self.params.behind, world.our_goal.x + 0.9), ball.y / 2 + aside)
        return self.walk_to.tick(world, place, heading=place.angle_to(ball))

    def attack(self, world: World) -> Action:
        return self.kick.tick(world, world.their_goal)
