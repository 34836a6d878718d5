"""A running automaton."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from simsoccer.agents.skills.action import Action
from simsoccer.agents.world.model import World
from simsoccer.core.insight import Automaton

Guard = Callable[[World], bool]
Tactic = Callable[[World], Action | None]


class Edge(NamedTuple):
    number: int  # among the automaton's transitions
    guard: Guard | None
    target: int
    effects: tuple[Callable[[World], None], ...]


class Machine:
    """States go by their numbers. Each state's edges are in the order in which they are tried."""

    def __init__(self, name: str, states: list[str], passing: list[bool], initial: int) -> None:
        self.name, self.states = name, states
        self.edges: list[list[Edge]] = [[] for _ in states]
        self.diagram = b""
        self._passing, self._initial = passing, initial
        self.restart()

    def restart(self) -> None:
        self.state, self.taken = self._initial, -1
        self.deadline = inf  # of its time-out
        self.tactic: Tactic | None = None  # its latest order
        self.done = False

    def step(self, world: World) -> bool:
        """Take one transition if any is open, and go straight on from urgent and committed states."""
        moved = False
        for _ in self.states:  # Such states may form a circle.
            for edge in self.edges[self.state]:
                if edge.guard is None or edge.guard(world):
                    break
            else:
                break
            self.state, self.taken, moved = edge.target, edge.number, True
            for effect in edge.effects:
                effect(world)
            if not self._passing[edge.target]:
                break
        return moved

    def act(self, world: World) -> Action | None:
        """Step, and carry out the order. When that is done, the next may start in the same frame."""
        self.step(world)
        world.note(self.name, self.states[self.state])
        for _ in range(3):
            action = None if self.tactic is None else self.tactic(world)
            self.done = action is None
            if action is not None or not self.step(world):
                break
            world.note(self.name, self.states[self.state])
        return action

    def shown(self) -> Automaton:
        return Automaton(self.name, self.state, self.taken, self.diagram)
