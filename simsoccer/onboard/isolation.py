"""Whether a team can share a process with other robots and still play the match that it plays alone.

Inline, each robot has its own copy of the team's modules, and everything else is shared: libraries, the
import path, the global random generators. So a team's code is read for whatever reaches those. In doubt it
gets a process. This guards against accidents, and is no sandbox.
"""

import ast
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from simsoccer.onboard.finding import is_importable
from simsoccer.onboard.imports import imported_by, own_files, own_modules
from simsoccer.onboard.layout import Layout, layout_of
from simsoccer.onboard.program import Team

# Libraries in which one caller leaves nothing behind for the next, apart from what _SHARED names.
_STATELESS = sys.stdlib_module_names | {"simsoccer", "numpy", "scipy", "numba", "msgspec", "onnxruntime"}
_SHARED = re.compile(
    r"""(
        sys\.(path|modules|meta_path|path_hooks|set\w+)
      | os\.(chdir|putenv|unsetenv)
      | random(?!\.(Random|SystemRandom)\b)
      | numpy\.random(?!\.(default_rng|[A-Z]\w+)\b) | numpy\.(seterr|set_\w+) | scipy\.stats
      | logging\.(basicConfig|config|\w*Handler|handlers) | signal\.(signal|alarm|setitimer)
      | importlib(?!\.(resources|metadata)\b) | imp | pkgutil | runpy | site | builtins | unittest\.mock
      | ctypes | threading | _thread | multiprocessing | concurrent | atexit
      | exec | eval | __import__
    )(\.|$)""",
    re.VERBOSE,
)
_RUNS_TEXT = ("exec", "eval", "__import__")
_MUTATORS = {"add", "append", "clear", "extend", "insert", "pop", "remove", "setdefault", "update"}
_HASHING = ("set", "frozenset", "hash")
_DEBUGGERS = ("breakpoint", "set_trace")
_Aliases = dict[str, set[str]]  # what each name stands for, of all that come from outside the team


def why_not_inline(team: Team) -> str | None:
    """What makes the team need a process for each robot, as in "team.py, line 4, uses sys.path"."""
    if team.external is not None:
        return None
    if team.file is None:
        name = str(team.module)
        # A module that exists only in this process cannot run in another.
        shared = name.partition(".")[0] not in ("simsoccer", "__main__") and is_importable(name)
        return f"the module {name} can be imported only once in a process" if shared else None
    layout = layout_of(Path(team.file))
    modules = own_modules(layout)
    nodes = {path: list(_run_by_a_robot(tree)) for path, tree in modules.items()}
    aliases = _aliases(nodes, layout)
    for path, tree in nodes.items():
        place = path.relative_to(layout.root).as_posix() if path.is_relative_to(layout.root) else path
        if path.suffix.casefold() != ".py":
            return f"{place} is compiled"
        for node, parent in tree:
            if reason := _foreign_import(node, path, layout) or _hazard(node, parent, aliases):
                return f"{place}, line {getattr(node, 'lineno', 1)}, {reason}"
    return None


def is_debugged(team: Team, timeout: float) -> bool:
    """Whether a debugger, which needs no time limit and sees only this process, may stop in the team."""
    if timeout or sys.gettrace() is not None:
        return not timeout
    trees = () if team.file is None else own_modules(layout_of(Path(team.file))).values()
    calls = (node.func for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    return any(getattr(each, "id", getattr(each, "attr", "")) in _DEBUGGERS for each in calls)


def _run_by_a_robot(tree: ast.Module) -> Iterator[tuple[ast.AST, ast.AST]]:
    """Every node with its parent, but for annotations and what runs only in a script or a type checker."""
    waiting: list[ast.AST] = [tree]
    for parent in waiting:  # It grows on the way.
        children: list[ast.AST] = list(ast.iter_child_nodes(parent))
        match parent:
            case ast.If(ast.Compare(ast.Name("__name__"), [ast.Eq()]) | ast.Name("TYPE_CHECKING")):
                children = list(parent.orelse)
        unrun = getattr(parent, "annotation", None), getattr(parent, "returns", None)
        children = [child for child in children if child not in unrun]
        waiting += children
        yield from ((child, parent) for child in children)


def _aliases(nodes: dict[Path, list[tuple[ast.AST, ast.AST]]], layout: Layout) -> _Aliases:
    """Over all files together, since one may pass a library on to another."""
    aliases: _Aliases = defaultdict(set, {name: {name} for name in _RUNS_TEXT})
    for path, tree in nodes.items():
        for node, _ in tree:
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias, (parts, level) in zip(node.names, imported_by(node), strict=True):
                    if not (level or own_files(parts, level, path, layout)):
                        bound = parts[:1] if isinstance(node, ast.Import) and not alias.asname else parts
                        aliases[alias.asname or bound[-1]].add(".".join(bound))
    return aliases


def _foreign_import(node: ast.AST, path: Path, layout: Layout) -> str | None:
    for parts, level in imported_by(node):
        if not (level or parts[0] in _STATELESS or own_files(parts, level, path, layout)):
            return f"imports {parts[0]}"
        if parts[-1] == "*" and not level and _SHARED.match(name := ".".join(parts)):
            return f"imports {name}"
    return None


def _hazard(node: ast.AST, parent: ast.AST, aliases: _Aliases) -> str | None:
    match node:
        case ast.Attribute(owner, ctx=ast.Store() | ast.Del()) | ast.Subscript(
            owner, ctx=ast.Store() | ast.Del()
        ):
            changed = _meanings(owner, aliases)
        case ast.Call(ast.Name("setattr" | "delattr"), [owner, *_]):
            changed = _meanings(owner, aliases)
        case ast.Call(ast.Attribute(owner, method)) if method in _MUTATORS:
            changed = [each for each in _meanings(owner, aliases) if each.startswith(("simsoccer", "os.env"))]
        case _:
            changed = []
    if changed:
        return f"changes {changed[0]}"
    if isinstance(node, ast.Name | ast.Attribute) and not isinstance(parent, ast.Attribute):
        for name in filter(_SHARED.match, _meanings(node, aliases)):
            return f"uses {name}"
    if sys.flags.hash_randomization and _follows_hashes(node, parent):
        return "uses a set, whose order differs between processes"
    return None


def _meanings(node: ast.AST, aliases: _Aliases) -> list[str]:
    """The dotted names outside the team that an expression such as `np.random.seed` may stand for."""
    match node:
        case ast.Name(name):
            return sorted(aliases.get(name, ()))
        case ast.Attribute(owner, name):
            return [f"{each}.{name}" for each in _meanings(owner, aliases)]
        case ast.Subscript(owner):
            return _meanings(owner, aliases)
    return []


def _follows_hashes(node: ast.AST, parent: ast.AST) -> bool:
    match node:
        case ast.Set() | ast.SetComp():
            return not isinstance(parent, ast.Compare)  # as in `state in {"ready", "set"}`
        case ast.Name(name):
            return name in _HASHING
        case ast.Call(ast.Attribute(attr="keys" | "items")):
            return isinstance(parent, ast.BinOp)
    return False
