"""Check a strategy's automata, and turn their labels into closures."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import cos, sin, tau
from pathlib import Path
from typing import Any

from msgspec import msgpack

from simsoccer.agents.automata.document import Label, Template, Transition, read_document
from simsoccer.agents.automata.machine import Edge, Guard, Machine
from simsoccer.agents.automata.syntax import AND, NOT, OR, Call, Expression, parse_assignment, parse_guard
from simsoccer.agents.automata.vocabulary import Vocabulary, pick, plain
from simsoccer.agents.world.model import World
from simsoccer.core.errors import InputError
from simsoccer.core.insight import Arrow, Caption, Diagram, Node

LINEUP, ROLECASTER = "lineup", "rolecaster"

_Effect = Callable[[World], None]
_MOST_PROBLEMS = 5
_LONGEST_NAME = 24  # bytes, as a role's name goes over the radio
_UNSUPPORTED = ("synchronisation", "select", "probability", "invariant", "exponentialrate")
_FOR_PEOPLE = ("comments", "testcode", "testcodeEnter", "testcodeExit")


class Strategy:
    """One robot's automata, ready to run. Whatever is wrong with the file raises an InputError.

    With `play_roles` off only line-up and role caster are built, so the vocabulary needs no actions.
    """

    def __init__(self, path: Path, words: Vocabulary, *, play_roles: bool = True) -> None:
        self._path, self._words = path, words
        self._problems: list[str] = []
        self._in_lineup: set[str] = set()
        templates: dict[str, Template] = {}
        for template in read_document(path):
            if templates.setdefault(plain(template.title), template) is not template:
                self._note(f"two automata are named '{template.title:.40}'. Rename one.")
        self._roles = {key: each.title for key, each in templates.items() if key not in (LINEUP, ROLECASTER)}
        machines = {
            key: self._machine(template)
            for key, template in templates.items()
            if play_roles or key not in self._roles
        }
        missing = [f"an automaton named '{name}'" for name in (LINEUP, ROLECASTER) if name not in templates]
        if missing or not self._roles:
            self._note(f"lacks {' and '.join(missing) or 'a role'}. See `simsoccer new mine.xml`.")
        else:
            self._check_casting(machines[ROLECASTER])
        if self._problems:
            raise self._error()
        self.lineup, self.rolecaster = machines.pop(LINEUP), machines.pop(ROLECASTER)
        self.roles = machines  # by their plain names
        # The role that each state of the role caster gives, if any.
        self.cast = [plain(name) if plain(name) in self._roles else "" for name in self.rolecaster.states]

    def _check_casting(self, caster: Machine) -> None:
        named = {plain(name) for name in caster.states}
        for key, title in self._roles.items():
            if key not in named:
                self._note(
                    f"automaton '{title:.40}' is unreachable: no state of '{caster.name}' is named after it. "
                    "Name one so, or remove the role."
                )
            elif len(title.encode()) > _LONGEST_NAME:
                self._note(f"automaton '{title:.40}': its name is over {_LONGEST_NAME} bytes. Shorten it.")

    def _note(self, problem: str) -> None:
        self._problems.append(problem)
        if len(self._problems) > _MOST_PROBLEMS:
            raise self._error()

    def _error(self) -> InputError:
        lines = self._problems[:_MOST_PROBLEMS]
        lines += ["And there is more."] * (len(self._problems) > len(lines))
        return InputError(f"{self._path}: " + "\n  ".join(lines))

    @contextmanager
    def _blaming(self, where: str, label: Label) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._note(f"{where}, {label.kind or 'label':.20} `{' '.join(label.text.split()):.80}`: {error}")

    def _machine(self, template: Template) -> Machine:
        where, locations = f"automaton '{template.title:.40}'", template.locations
        numbers = {each.id: number for number, each in enumerate(locations)}
        machine = Machine(
            template.title,
            [each.title for each in locations],
            [bool(each.kind) for each in locations],
            numbers.get(template.initial or "", 0),
        )
        for number, transition in enumerate(template.transitions):
            source, target = numbers[transition.source], numbers[transition.target]
            place = f"{where}, transition {machine.states[source]:.40} -> {machine.states[target]:.40}"
            guard, effects = self._labels(machine, transition, place)
            machine.edges[source].append(Edge(number, guard, target, effects))
        for location, edges in zip(locations, machine.edges, strict=True):
            edges.sort(key=lambda edge: edge.guard is None)
            place = f"{where}, state {location.title:.40}"
            for label in location.labels:
                with self._blaming(place, label):
                    _kind(label, ())
            if location.kind == "branchpoint":
                self._note(f"{place}: branch points are not supported. Use a committed location.")
        if template.parameter.strip():
            self._note(f"{where}: parameters are not supported. Remove them.")
        if template.initial is None:
            self._note(f"{where}: it has no initial state. Mark one.")
        else:
            for name in _unreachable(machine):
                self._note(
                    f"{where}, state {name:.40}: it is unreachable from {machine.states[machine.state]:.40}. "
                    "Add a transition to it, or remove it."
                )
        machine.diagram = msgpack.encode(_diagram(template, numbers))
        return machine

    def _labels(
        self, machine: Machine, transition: Transition, where: str
    ) -> tuple[Guard | None, tuple[_Effect, ...]]:
        guard: Guard | None = None
        effects: tuple[_Effect, ...] = ()
        seen = set()
        for label in transition.labels:
            with self._blaming(where, label):
                if (kind := _kind(label, ("guard", "assignment"))) and kind in seen:
                    raise InputError("the transition has two of these. Join them.")
                seen.add(kind)
                if kind == "guard" and (expression := parse_guard(label.text)) is not None:
                    guard = self._guard(machine, expression)
                elif kind == "assignment":
                    effects = self._effects(machine, parse_assignment(label.text))
        return guard, effects

    def _guard(self, machine: Machine, expression: Expression) -> Guard:
        if isinstance(expression, Call):
            return self._predicate(machine, expression)
        first, *others = (self._guard(machine, operand) for operand in expression.operands)
        if expression.operator == NOT:
            return lambda world: not first(world)
        for other in others:
            first = self._joined(expression.operator, first, other)
        return first

    def _joined(self, operator: str, left: Guard, right: Guard) -> Guard:
        if operator == AND:
            return lambda world: left(world) and right(world)
        if operator == OR:
            return lambda world: left(world) or right(world)
        pick(operator, ["AND", "OR", *self._words.names("operator")], "operator")
        method = self._words.method("operator", operator, [False])
        return lambda world: method(bool(left(world)), bool(right(world)))

    def _predicate(self, machine: Machine, call: Call) -> Guard:
        own: dict[str, Guard] = {
            "true": lambda world: True,
            "false": lambda world: False,
            "tacticDone": lambda world: machine.done,
            "timeoutReached": lambda world: world.time >= machine.deadline,
        }
        name = pick(call.name, [*self._words.names("predicate"), *own, "inLineup"], "predicate")
        if name == "inLineup":
            wanted, used = self._named_roles(call), self._in_lineup
            return lambda world: wanted <= used
        if name not in own:
            return self._bound("predicate", call)
        if call.arguments:
            raise InputError(f"{name} takes no values. Remove them.")
        if name == "tacticDone" and plain(machine.name) not in self._roles:
            raise InputError("only a role has a tactic. Ask this in a role's automaton.")
        return own[name]

    def _effects(self, machine: Machine, calls: list[Call]) -> tuple[_Effect, ...]:
        key, effects, roles, ordered = plain(machine.name), list[_Effect](), set[str](), False
        for call in calls:
            name = pick(call.name, [*self._words.names("action"), "timeOut", "use"], "action")
            if name == "timeOut":
                effects.append(self._time_out(machine, call))
            elif name == "use":
                if key != LINEUP:
                    raise InputError(f"only '{LINEUP}' says which roles are used. Move it there.")
                roles |= self._named_roles(call)
            elif key not in self._roles:
                raise InputError(f"only a role can order {name}. Move it to a role's automaton.")
            elif ordered:
                raise InputError("a robot does one action at a time. Order the second after tacticDone.")
            else:
                ordered = True
                effects.append(self._order(machine, call))

        def line_up(world: World) -> None:
            self._in_lineup.clear()
            self._in_lineup.update(roles)

        return (*effects, line_up) if roles else tuple(effects)

    def _order(self, machine: Machine, call: Call) -> _Effect:
        tactic = self._bound("action", call)

        def order(world: World) -> None:
            machine.tactic, machine.done = tactic, False

        return order

    def _time_out(self, machine: Machine, call: Call) -> _Effect:
        seconds: Callable[[World], float]
        match call.arguments:
            case [float(fixed)] if fixed >= 0:
                seconds = lambda world: fixed  # noqa: E731
            case [str(name)]:
                seconds = self._words.method("time-out", name)
            case _:
                raise InputError("timeOut takes one number of seconds. Write it as in timeOut(1.5).")
        return lambda world: setattr(machine, "deadline", world.time + seconds(world))

    def _bound(self, kind: str, call: Call) -> Callable[[World], Any]:
        numbers = call.arguments
        if names := [each for each in numbers if isinstance(each, str)]:
            raise InputError(f"'{names[0]:.40}' is no number, and there are no variables. Write a number.")
        method = self._words.method(kind, call.name, numbers)
        return (lambda world: method(world, *numbers)) if numbers else method

    def _named_roles(self, call: Call) -> set[str]:
        if not call.arguments:
            raise InputError(f"{call.name} needs a role. Write it as in {call.name}(ATTACKER).")
        return {plain(pick(str(each), self._roles.values(), "role")) for each in call.arguments}


def _kind(label: Label, supported: tuple[str, ...]) -> str:
    """Empty for a label that has no bearing on play."""
    if not label.text.strip():
        return ""
    kind = pick(label.kind, ("guard", "assignment", *_UNSUPPORTED, *_FOR_PEOPLE), "kind of label")
    if kind not in (*supported, *_FOR_PEOPLE):
        raise InputError("that is not supported. Keep to guards and assignments on transitions.")
    return kind if kind in supported else ""


def _unreachable(machine: Machine) -> list[str]:
    reached, waiting = {machine.state}, [machine.state]
    while waiting:
        found = {edge.target for edge in machine.edges[waiting.pop()]} - reached
        reached |= found
        waiting += found
    return [name for number, name in enumerate(machine.states) if number not in reached]


def _diagram(template: Template, numbers: dict[str, int]) -> Diagram:
    """States without a position go on a circle."""
    nodes, arrows = [], []
    for number, location in enumerate(template.locations):
        angle = tau * number / len(numbers)
        x, y = location.at or (round(160 * cos(angle)), round(160 * sin(angle)))
        name = Caption(location.title, location.name.at or (x - 16, y - 34)) if location.name else None
        nodes.append(Node((x, y), name, location.id == template.initial, bool(location.kind)))
    for each in template.transitions:
        source, target = numbers[each.source], numbers[each.target]
        (x0, y0), (x1, y1) = nodes[source].at, nodes[target].at
        x, y = (2 * x0 + x1) // 3, (2 * y0 + y1) // 3
        texts = {plain(label.kind): label for label in each.labels}
        guard, order = (
            Caption(label.text.strip(), label.at or (x, y + below)) if (label := texts.get(kind)) else None
            for kind, below in (("guard", -17), ("assignment", 0))
        )
        arrows.append(Arrow(source, target, each.nails, guard, order))
    return Diagram(tuple(nodes), tuple(arrows))
