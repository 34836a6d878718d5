"""The words that labels may use: methods that are marked as predicates, actions, operators or time-outs."""

import re
from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from typing import Annotated, Any, TypeVar, get_args, get_origin

from simsoccer.core.checking import checked
from simsoccer.core.errors import InputError, suggest

_Method = TypeVar("_Method", bound=Callable[..., Any])
_MARK = "_automaton_word"


def predicate(method: _Method) -> _Method:
    """Let guards ask `method(self, world, *numbers)`, which gives a bool."""
    return _marked(method, "predicate")


def action(method: _Method) -> _Method:
    """Let transitions order `method(self, world, *numbers)`. It gives each frame's Action; None if done."""
    return _marked(method, "action")


def operator(method: _Method) -> _Method:
    """Let guards put `method(self, left, right)` between two conditions. It binds more loosely than OR."""
    return _marked(method, "operator")


def timeout(method: _Method) -> _Method:
    """Let `timeOut(name)` ask `method(self, world)` for its seconds."""
    return _marked(method, "time-out")


def _marked(method: _Method, kind: str) -> _Method:
    setattr(method, _MARK, kind)
    return method


def plain(name: str) -> str:
    """One spelling for `gotoBall`, `goto_ball` and `GOTOBALL`."""
    return name.casefold().replace("_", "").replace("-", "")


def pick(name: str, choices: Iterable[str], what: str) -> str:
    """The choice that `name` spells."""
    known = {plain(choice): choice for choice in choices}
    if plain(name) in known:
        return known[plain(name)]
    mend = suggest(plain(name)[:60], known) if known else f"Define it as a team's own {what}."
    mend = re.sub(r"(?<=[' ])\w+(?=[',.])", lambda word: known.get(word[0], word[0]), mend)
    raise InputError(f"unknown {what} '{name:.60}'. {mend}")


class Vocabulary:
    """The marked methods of some objects; the last overrules. Classes serve for checking a strategy."""

    def __init__(self, *owners: object) -> None:
        self._words: dict[tuple[str, str], tuple[str, object]] = {}
        for owner in owners:
            for base in reversed((owner if isinstance(owner, type) else type(owner)).__mro__):
                for name, value in vars(base).items():
                    if callable(value) and isinstance(kind := getattr(value, _MARK, None), str):
                        self._words[kind, plain(name)] = name, owner

    def names(self, kind: str) -> list[str]:
        return [
            re.sub(r"(?<=.)_(.)", lambda letter: letter[1].upper(), name)
            for (its_kind, _), (name, _) in self._words.items()
            if its_kind == kind
        ]

    def method(self, kind: str, name: str, values: Sequence[object] = ()) -> Callable[..., Any]:
        """Checked to take `values` after its first argument, which is the world or a left operand.

        A value must keep to the bounds of an annotation such as `Metres`.
        """
        name = pick(name, self.names(kind), kind)
        attribute, owner = self._words[kind, plain(name)]
        method: Callable[..., Any] = getattr(owner, attribute)
        given, form = 1 + isinstance(owner, type), signature(method)
        parameters = list(form.parameters.values())[given:]
        try:
            form.bind(*range(given), *values)
        except TypeError:
            takes = ", ".join(each.name for each in parameters)
            mend = "Match them, and write decimals with a point." if len(values) > 1 else "Match them."
            raise InputError(
                f"the {kind} is {name}({takes}), but gets {len(values)} values. {mend}"
            ) from None
        for parameter, value in zip(parameters, values, strict=False):
            wanted = parameter.annotation
            if any(get_origin(each) is Annotated for each in (wanted, *get_args(wanted))):
                checked({parameter.name: value}, dict[str, wanted], source="")  # type: ignore[valid-type]
        return method
