"""Which simulator this is: the sources and the libraries that decide how a match goes."""

import hashlib
import platform
from collections.abc import Mapping
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import msgspec

from simsoccer.core.version import __version__

_PACKAGE = Path(__file__).resolve().parents[2]
_PLAYING = (
    "agents",
    "core",
    "hal",
    "match",
    "motion",
    "onboard",
    "physics",
    "referee",
    "sensors",
    "simulation",
)
_LIBRARIES = ("mujoco", "numba", "numpy", "pymunk")


def hash_of(value: object) -> str:
    return hashlib.sha256(msgspec.msgpack.encode(value, order="sorted")).hexdigest()[:32]


def engine_sources() -> dict[str, str]:
    """A hash of each source file that affects play, the built-in teams among them, as it is on disk now."""
    paths = sorted(path for package in _PLAYING for path in (_PACKAGE / package).rglob("[!.]*.py"))
    for kind in ("json", "toml", "xml"):  # the files that agents are shipped with
        paths += sorted((_PACKAGE / "agents").rglob(f"[!.]*.{kind}"))
    return {
        path.relative_to(_PACKAGE).as_posix(): hash_of(path.read_bytes().replace(b"\r\n", b"\n"))
        for path in paths
    }


@cache
def versions() -> dict[str, str]:
    return {
        "simsoccer": __version__,
        "python": platform.python_version(),
        **{library: version(library) for library in _LIBRARIES if find_spec(library)},
        "platform": f"{platform.system()} {platform.machine()}",
    }


def listed(values: Mapping[str, object]) -> str:
    """Versions or options in one line."""
    return ", ".join(f"{key} {value}" for key, value in values.items() if value is not None)
