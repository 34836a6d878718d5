"""The data files that the strings in a module's code may name, and those that the code only writes."""

import ast
import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

_LONGEST_NAME = 255
_ANY = "\0"  # stands for the computed part of a name
_FIELD = re.compile(r"\{[^{}]*\}|%[-+ #\d.]*[sdifr]|\*+")
_LIKE_A_FILE = re.compile(r"\.[A-Za-z]\w*$|\w/")
_WRITERS = re.compile(r"save\w*|to_(csv|json|pickle|parquet)|tofile|imwrite|basicConfig|\w*FileHandler")
_READERS = re.compile(r"load\w*|read\w*|fromfile|genfromtxt|imread")


class Mentions:
    """What the code of several modules says about files. A name may be defined in one and used in another."""

    def __init__(self) -> None:
        self._modules: list[tuple[Path, set[str]]] = []
        self._values: dict[str, list[ast.AST]] = defaultdict(list)  # what is assigned to each variable
        self._writing: list[ast.AST] = []  # the expressions that name a file to write
        self._reading: list[ast.AST] = []

    def add(self, file: Path, nodes: Sequence[ast.AST]) -> None:
        self._modules.append((file.parent, strings(nodes)))
        for node in nodes:
            match node:
                case ast.Assign([target], value) | ast.AnnAssign(target, value=ast.expr() as value):
                    self._values[_variable(target)].append(value)
                case ast.Call():
                    self._add_call(node)

    def paths(self, root: Path) -> Iterator[tuple[Path, str]]:
        """Each path under `root`, with how it came up: "named", "matched" by a pattern, or "written"."""
        written = self._strings_of(self._writing) - self._strings_of(self._reading)
        known = {name for _, names in self._modules for name in names if _ANY not in name}
        for start in {root, *(folder for folder, _ in self._modules)}:
            names = {name for folder, each in self._modules if start in (root, folder) for name in each}
            for folder in {start, *(start / name for name in known if os.path.isdir(start / name))}:
                for name in names:
                    for path in _matching(folder, name):
                        if path.is_relative_to(root):
                            how = "matched" if _ANY in name else "named"
                            yield path, "written" if name in written or path.suffix == ".log" else how

    def _add_call(self, call: ast.Call) -> None:
        name, given = _variable(call.func), [*call.args, *(keyword.value for keyword in call.keywords)]
        receiver: list[ast.AST] = [call.func.value] if isinstance(call.func, ast.Attribute) else []
        if name == "open":
            writes = any(mode.rstrip("bt") in ("w", "w+", "a", "x") for mode in strings(given))
            (self._writing if writes else self._reading).extend(receiver + given)
        elif name in ("write_text", "write_bytes"):
            self._writing += receiver
        elif _WRITERS.fullmatch(name):
            self._writing += [
                *call.args[:1],
                *(each.value for each in call.keywords if each.arg == "filename"),
            ]
        elif _READERS.fullmatch(name):
            self._reading += receiver + given

    def _strings_of(self, expressions: Iterable[ast.AST]) -> set[str]:
        """With those of the variables in them."""
        nodes = [node for expression in expressions for node in ast.walk(expression)]
        followed = {""}
        for node in nodes:  # It grows.
            if (name := _variable(node)) not in followed:
                followed.add(name)
                nodes += [inner for value in self._values.get(name, ()) for inner in ast.walk(value)]
        return strings(nodes)


def strings(nodes: Iterable[ast.AST]) -> set[str]:
    """Those that could be a relative path, and the patterns of those that are put together."""
    texts = {text for node in nodes if len(text := _text(node)) <= _LONGEST_NAME}
    texts |= {_FIELD.sub(_ANY, text) for text in texts}
    return {
        text
        for text in texts
        if text.replace(_ANY, "").isprintable() and not os.path.isabs(text) and text.strip(_ANY)
    }


def _text(node: ast.AST, depth: int = 0) -> str:
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.JoinedStr(parts):
            return "".join(_text(part, depth + 1) for part in parts)
        case ast.BinOp(left, ast.Add(), right) if depth < 20:
            return _text(left, depth + 1) + _text(right, depth + 1)
    return _ANY


def _variable(node: ast.AST) -> str:
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


def _matching(folder: Path, name: str) -> Iterator[Path]:
    if _ANY not in name:
        names = [name] if os.path.exists(folder / name) else []
    elif _LIKE_A_FILE.search(name):
        pattern = re.sub(f"{_ANY}+", "*", glob.escape(name.removeprefix(f"{_ANY}/")))
        names = [each for each in glob.glob(pattern, root_dir=folder) if not each.endswith(".py")]
    else:
        names = []
    return (Path(os.path.normpath(folder / each)) for each in names)
