"""Read a robot's file, with the files that it names and the robot that it is based on."""

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from msgspec import to_builtins
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked
from simsoccer.core.errors import InputError
from simsoccer.core.files import find_file, load_toml, portable, read_toml, relative, shipped_names
from simsoccer.core.robot import Articulation, RobotModel
from simsoccer.core.skeleton import Keyframes, Skeleton
from simsoccer.core.toml_text import toml_text

PhysicsMode = Literal["planar", "articulated"]

# Tables that may be files of their own, and the folders of the shipped ones.
_PARTS: dict[str, tuple[type[Spec], str]] = {
    "skeleton": (Skeleton, "robots/skeletons"),
    "keyframes": (Keyframes, "robots/keyframes"),
    "articulated": (Articulation, "robots/articulated"),
}
_BASE = "base"
_MOST_BASES = 16


def find_robot(name: str | Path, *, beside: Path | None = None) -> Path:
    return find_file(name, "robots", "robot", beside=beside)


def load_robot(name: str | Path, *, beside: Path | None = None) -> RobotModel:
    """A shipped robot by its name, or a user's by the path of its file."""
    return _loaded(find_robot(name, beside=beside), ())


def robot_reference(name: str | Path, folder: Path) -> str:
    """What a file in `folder` has to call that robot."""
    return relative(find_robot(name), folder) if str(name).casefold().endswith(".toml") else str(name)


def changed_robot(model: RobotModel, changes: Mapping[str, Any], *, source: str) -> RobotModel:
    """`model` with the values of `changes`, which is laid out as a robot's file is."""
    return _consistent(checked(merged(to_builtins(model), changes), RobotModel, source=source), source)


def fitted(model: RobotModel, mode: PhysicsMode) -> RobotModel:
    """The robot as it is in that physics, or an InputError if it cannot run there."""
    if mode == "planar":
        return model
    model = as_articulated(model)
    if find_spec("mujoco") is None:
        raise InputError("articulated physics needs MuJoCo. Run: pip install 'simsoccer[articulated]'")
    return model


def as_articulated(model: RobotModel) -> RobotModel:
    """The robot as it walks and kicks on its joints, which is what its agent is then told."""
    if (part := model.articulated) is None:
        raise InputError(
            f"robot '{model.name}' has no articulated model. Use --physics planar, or one of these robots: "
            f"{', '.join(shipped_names(_PARTS['articulated'][1]))}."
        )
    return replace(model, walk=part.walk, grab=part.grab, kicks=part.kicks, blocks=part.blocks)


def robot_toml(model: RobotModel) -> str:
    """The robot as one file that names no other, for sending to another machine."""
    return toml_text(to_builtins(model))


def _loaded(path: Path, heirs: tuple[Path, ...]) -> RobotModel:
    if path.resolve() in heirs or len(heirs) > _MOST_BASES:
        raise InputError(f"{path}: is its own '{_BASE}', or has over {_MOST_BASES}. End on a shipped robot.")
    table = read_toml(path)
    named: dict[str, Any] = {}
    for written, value in list(table.items()):
        if (key := written.strip().casefold()) in (_BASE, *_PARTS) and isinstance(value, str):
            try:
                named[key] = _named(key, table.pop(written), path, heirs)
            except InputError as error:
                raise InputError(f"{path}: in '{key}': {error}") from None
    if (base := named.pop(_BASE, None)) is not None:
        return changed_robot(replace(base, **named), table, source=str(path))
    return _consistent(replace(checked(table, RobotModel, source=str(path)), **named), str(path))


def _named(key: str, name: str, path: Path, heirs: tuple[Path, ...]) -> Spec:
    name = portable(name, path.parent)
    if key == _BASE:
        return _loaded(find_robot(name, beside=path.parent), (*heirs, path.resolve()))
    kind, folder = _PARTS[key]
    return load_toml(find_file(name, folder, key, beside=path.parent), kind)


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key. Anything else is replaced whole."""
    both, spelt = dict(base), {key.casefold(): key for key in base}
    for written, value in changes.items():
        key = spelt.get(written.strip().casefold(), written)
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        both[key] = merged(base[key], value) if both_tables else value
    return both


def _consistent(model: RobotModel, source: str) -> RobotModel:
    """Check what its parts say about each other."""
    skeleton, keyframes = model.skeleton, model.keyframes
    if model.camera.lower is not None and skeleton is not None and len(skeleton.cameras) < 2:
        raise InputError(f"{source}: 'camera.lower' has no place. Add a second to the skeleton's 'cameras'.")
    if skeleton is not None and keyframes is not None:
        try:
            keyframes.check(skeleton)
        except ValueError as error:
            raise InputError(f"{source}: in 'keyframes': {error}") from None
    if model.articulated is not None:
        try:
            _check_articulation(model, model.articulated)
        except ValueError as error:
            raise InputError(f"{source}: in 'articulated': {error}") from None
    return model


def _check_articulation(model: RobotModel, part: Articulation) -> None:
    skeleton, keyframes = model.skeleton, model.keyframes
    if skeleton is None or keyframes is None:
        raise ValueError("it needs a 'skeleton' and 'keyframes'. Add them, or remove 'articulated'.")
    for name in as_articulated(model).motion_durations():
        if name not in keyframes.motions:
            raise ValueError(f"'{name}' has no keyframes. Add them under 'keyframes.motions'.")
    for gait in (part.gait, part.fine_gait, None if part.carry is None else part.carry.gait):
        if gait is not None:
            gait.applied_to(skeleton)
    if part.carry is not None:
        keyframes.check_pose(part.carry.deg, skeleton, "carry.deg")
