"""The inspector's page of automata."""

from types import SimpleNamespace

import pygame
import pytest
from msgspec import msgpack
from msgspec.structs import replace

from simsoccer.agents.automata.compiler import Strategy
from simsoccer.agents.automata.vocabulary import Vocabulary
from simsoccer.agents.strategy.facts import Facts
from simsoccer.agents.strategy.role_caster import SHIPPED
from simsoccer.core.insight import Arrow, Automaton, Diagram, Insight, Node
from simsoccer.render.canvas import Canvas
from simsoccer.render.inspector.automata import automata
from simsoccer.viewing.palette import GOLD

NODE = Node((0, 0), None, True, False)


def lit(automaton):
    """What is golden on its page."""
    surface = pygame.Surface((400, 600))
    subject = SimpleNamespace(cycle=True, insight=Insight(automata=(automaton,)))
    automata(Canvas(surface, 16), surface.get_rect(), subject)
    return pygame.mask.from_threshold(surface, GOLD, (2, 2, 2))


def test_the_active_state_is_lit_where_the_file_puts_it():
    caster = Strategy(SHIPPED, Vocabulary(Facts), play_roles=False).rolecaster
    upper, lower = (
        lit(replace(caster.shown(), active=caster.states.index(name))).centroid()
        for name in ("goalkeeper", "supporter")
    )
    assert abs(upper[0] - lower[0]) < 10
    assert lower[1] - upper[1] > 150


@pytest.mark.parametrize(
    ("diagram", "drawn"),
    [
        (Diagram((NODE,), (Arrow(0, 0, (), None, None),)), True),
        (Diagram((NODE,), (Arrow(0, 5, (), None, None),)), False),
        (Diagram((replace(NODE, at=(2**40, 0)),), ()), False),
        (Diagram((), ()), False),
        ("nonsense", False),
    ],
)
def test_odd_diagrams_do_no_harm(diagram, drawn):
    assert bool(lit(Automaton("odd", 0, 0, msgpack.encode(diagram))).count()) == drawn
