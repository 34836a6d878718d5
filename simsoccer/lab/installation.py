"""What is built in, and whether it all works on this machine."""

import platform
from collections.abc import Callable, Iterator
from importlib import import_module, metadata
from importlib.util import find_spec
from typing import Literal

from msgspec import Struct

from simsoccer.core.files import find_file, read_toml, shipped_names
from simsoccer.core.version import __version__
from simsoccer.hal.nao.protocol import QI_PLATFORMS

_LIBRARIES = ("numpy", "numba", "pymunk", "msgspec", "mcap", "scipy", "matplotlib")
# The module that each extra brings.
_EXTRAS = {
    "articulated": "mujoco",
    "cluster": "distributed",
    "learn": "torch",
    "nao": "qi",
    "video": "imageio_ffmpeg",
}


class Finding(Struct, frozen=True):
    """A "warning" means that one feature is unavailable, and an "error" that matches cannot be played."""

    subject: str
    status: Literal["ok", "warning", "error"]
    detail: str


def built_in() -> dict[str, dict[str, str]]:
    """For each kind of thing, the names and what they are."""
    from simsoccer.onboard.program import BUILTIN_PACKAGE
    from simsoccer.onboard.teams import builtin_teams

    teams = {
        name: str(import_module(f"{BUILTIN_PACKAGE}.{name}").__doc__).split("\n")[0]
        for name in builtin_teams()
    }
    return {"teams": teams} | {
        folder: {name: _description(folder, name) for name in shipped_names(folder)}
        for folder in ("leagues", "robots", "scenarios", "experiments")
    }


def _description(folder: str, name: str) -> str:
    table = read_toml(find_file(name, folder, folder))
    return str(table.get("description") or table.get("title", ""))


def examine() -> Iterator[Finding]:
    yield Finding(
        "simsoccer", "ok", f"{__version__}, Python {platform.python_version()}, {platform.platform()}"
    )
    yield _tried("libraries", "error", _libraries, "Reinstall simsoccer.")
    yield _tried("a match", "error", _match, "Reinstall simsoccer.")
    yield _tried("window", "warning", _window, "Matches and snapshots work without one.")
    yield _tried("OpenGL", "warning", _opengl, "The 2D view works without it.")
    for extra, module in _EXTRAS.items():
        if find_spec(module) is None:
            only = f" (only for {QI_PLATFORMS})" if extra == "nao" else ""
            yield Finding(f"[{extra}]", "warning", f"not installed: pip install 'simsoccer[{extra}]'{only}")
        else:
            yield Finding(f"[{extra}]", "ok", "installed")


def _tried(
    subject: str, otherwise: Literal["warning", "error"], check: Callable[[], str], mend: str
) -> Finding:
    try:
        return Finding(subject, "ok", check())
    except Exception as error:  # A broken library can raise anything.
        return Finding(
            subject, otherwise, f"{str(error).strip().rstrip('.') or type(error).__name__}. {mend}"
        )


def _libraries() -> str:
    for name in _LIBRARIES:
        import_module(name)
    return ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)


def _match() -> str:
    from simsoccer.lab.play import play

    inline, apart = (
        play("chaser", "idle", half=1, players=1, agents=mode) for mode in ("inline", "processes")
    )
    for fault in inline.faults + apart.faults:
        raise RuntimeError(f"{fault.robot} {fault.cause}: {fault.message}")
    if inline.digest != apart.digest:
        raise RuntimeError("one seed gave two different matches")
    return "plays alike inline and in processes"


def _window() -> str:
    from simsoccer.render.display import display_problem

    if {"pygame", "pygame-ce"} <= set(metadata.packages_distributions().get("pygame", ())):
        raise RuntimeError(
            "pygame and pygame-ce overwrite each other: uninstall both, then install pygame-ce"
        )
    if (problem := display_problem()) is not None:
        raise RuntimeError(problem)
    return "one can open"


def _opengl() -> str:
    from simsoccer.render.gl.view import opengl_problem, opengl_renderer

    if (problem := opengl_problem()) is not None:
        raise RuntimeError(problem)
    return opengl_renderer()
