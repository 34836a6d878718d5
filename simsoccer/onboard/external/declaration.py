"""What a team file says about its program: how to start it, what it is told, and its parameters."""

import dataclasses
import keyword
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Literal

from msgspec import Struct, to_builtins

from simsoccer.agents.perception import PerceptionParams
from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError, shortened
from simsoccer.core.params import Params, dotted, group, param
from simsoccer.core.toml_text import toml_text

Input = Literal["sensors", "beliefs"]
Value = bool | int | float | str

_PERCEPTION = tuple(field.name for field in dataclasses.fields(PerceptionParams))


class Declared(Struct, frozen=True, omit_defaults=True):
    """One of a program's parameters."""

    value: Value
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] | None = None
    unit: str = "1"
    doc: str = ""


class _Written(Spec, frozen=True):
    value: Any
    range: tuple[float, float] | None = None
    choices: tuple[str, ...] | None = None
    unit: str = "1"
    doc: str = ""


class ExternalProgram(Struct, frozen=True):
    command: tuple[str, ...]
    folder: str  # the absolute path in which it is started
    input: Input = "sensors"
    declared: dict[str, Declared] = {}  # by dotted name

    def named_files(self) -> Iterator[Path]:
        """The files that its command names, as in `./player` or `--config=field.json`."""
        for place, word in enumerate(self.command):
            if place or os.path.dirname(word):  # A bare name comes from the PATH.
                paths = (os.path.join(self.folder, each) for each in (word, word.partition("=")[2]))
                yield from (Path(os.path.normpath(path)) for path in paths if os.path.isfile(path))

    def toml(self) -> str:
        """A team file that declares it again."""
        return toml_text(
            {"command": self.command, "input": self.input, "parameters": to_builtins(self.declared)}
        )

    def parameters_class(self) -> type[Params]:
        return _class_of(self.declared, PerceptionParams if self.input == "beliefs" else Params)


def declare(
    path: Path, command: tuple[str, ...], kind: Input, table: Mapping[str, Any]
) -> tuple[ExternalProgram, dict[str, Any]]:
    """The program of the team file at `path`, and the values that the file gives to our own parameters."""
    if not command[0] or any("\0" in word for word in command):
        raise InputError(f"{path}: 'command' names no program. Write it as in command = [\"./player\"].")
    folder, program = path.resolve().parent, os.path.expanduser(command[0])
    if os.path.dirname(program) and os.path.isfile((folder / program).parent.parent / "pyvenv.cfg"):
        program = os.path.normpath(folder / program)  # A virtual environment cannot be copied.
    ours = {
        name: value
        for name, value in table.items()
        if kind == "beliefs" and name.strip().partition(".")[0].casefold() in _PERCEPTION
    }
    try:
        declared: dict[str, Declared] = {}
        for name, each in _declarations({name: table[name] for name in table if name not in ours}, ""):
            if other := next((old for old in declared if _clash(old, name)), None):
                raise InputError(f"the parameters '{other}' and '{name}' share a name. Rename one.")
            declared[name] = each
        external = ExternalProgram((program, *command[1:]), str(folder), kind, declared)
        external.parameters_class()()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return external, dict(dotted(ours))


def _clash(one: str, other: str) -> bool:
    one, other = f"{one.casefold()}.", f"{other.casefold()}."
    return one.startswith(other) or other.startswith(one)


def _declarations(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Declared]]:
    for written, entry in table.items():
        name = prefix + written.strip()
        for part in name.split("."):
            if not part.isidentifier() or keyword.iskeyword(part) or part[0] == "_" or hasattr(Params, part):
                raise InputError(
                    f"'{shortened(name)}' cannot be a parameter's name. Use letters, digits and _."
                )
        if not isinstance(entry, Mapping):
            yield name, _declared(name, {"value": entry})
        elif any(key.strip().casefold() in ("value", "range", "choices") for key in entry):
            yield name, _declared(name, entry)
        else:
            yield from _declarations(entry, f"{name}.")


def _declared(name: str, entry: Mapping[str, Any]) -> Declared:
    key = f"parameters.{name}"
    written = checked({key: entry}, dict[str, _Written], source="")[key]
    value, limits = written.value, written.range
    if not isinstance(value, Value):
        raise InputError(
            f"'{key}' is {shortened(repr(value))}. Give a number, true, false or text in quotes."
        )
    is_number = not isinstance(value, bool | str)
    if limits is not None and not (is_number and limits[0] < limits[1]):
        raise InputError(f"'{key}.range' needs a number as its value, and the lower limit first. Correct it.")
    if written.choices is not None and not isinstance(value, str):
        raise InputError(f"'{key}.choices' needs text as its value. Remove it, or put the value in quotes.")
    if is_number and limits is not None and not all(each.is_integer() for each in limits):
        value = float(value)
    return Declared(value, limits, written.choices, written.unit, written.doc)


def _class_of(declared: Mapping[str, Declared], base: type[Params]) -> type[Params]:
    fields: dict[str, Any] = {}
    kinds: dict[str, type] = {}
    for name, each in declared.items():
        first, dot, _ = name.partition(".")
        if not dot:
            kinds[first], value = type(each.value), each.value
            fields[first] = param(value, doc=each.doc, unit=each.unit, range=each.range, choices=each.choices)  # type: ignore[type-var]
        elif first not in fields:
            start = f"{first}."
            inner = {key.removeprefix(start): one for key, one in declared.items() if key.startswith(start)}
            kinds[first] = kind = _class_of(inner, Params)
            fields[first] = group(kind)
    return type("Parameters", (base,), fields | {"__annotations__": kinds})
