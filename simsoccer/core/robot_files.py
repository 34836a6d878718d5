"""Read a robot's file, with the files that it names and the robot that it is based on."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from msgspec import to_builtins
from msgspec.structs import replace

from simsoccer.core.checking import Spec, checked, merged, with_keys
from simsoccer.core.errors import InputError, shortened
from simsoccer.core.files import find_file, read_toml, relative, shipped_names
from simsoccer.core.robot import Articulation, RobotModel
from simsoccer.core.skeleton import Keyframes, Skeleton
from simsoccer.core.spelling import Spellings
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
    with _within(source):
        return _consistent(checked(merged(to_builtins(model), changes), RobotModel, source=""))


def fitted(model: RobotModel, mode: PhysicsMode) -> RobotModel:
    """The robot as it is in that physics, or an InputError if it cannot run there."""
    if mode == "planar":
        return model
    model = as_articulated(model)
    if find_spec("mujoco") is None:
        raise InputError("articulated physics needs MuJoCo. Run: pip install 'simsoccer[articulated]'")
    return model


def driven_joints(model: RobotModel, mode: PhysicsMode) -> int:
    """How many joints take targets from a `Command`."""
    return len(model.parts().skeleton.joints) if mode == "articulated" else 0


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


@contextmanager
def _within(place: str) -> Iterator[None]:
    """Begin any complaint with where it arose."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _loaded(path: Path, heirs: tuple[Path, ...]) -> RobotModel:
    table = read_toml(path)
    with _within(str(path)):
        if path.resolve() in heirs or len(heirs) > _MOST_BASES:
            raise InputError(f"is its own '{_BASE}', or has over {_MOST_BASES}. End on a shipped robot.")
        table = with_keys(table, (_BASE, *RobotModel.__struct_fields__))
        if not isinstance(table.get(_BASE, ""), str):
            raise InputError(f"'{_BASE}' must be a robot's name or path. Put it in quotes.")
        named: dict[str, Any] = {}
        for key in (_BASE, *_PARTS):
            if isinstance(table.get(key), str):
                with _within(f"in '{key}'"):
                    named[key] = _named(key, table.pop(key), path, heirs)
        if (base := named.pop(_BASE, None)) is None:
            return _consistent(replace(checked(table, RobotModel, source=""), **named))
    return changed_robot(replace(base, **named), table, source=str(path))


def _named(key: str, name: str, path: Path, heirs: tuple[Path, ...]) -> Spec:
    if key == _BASE:
        return _loaded(find_robot(name, beside=path.parent), (*heirs, path.resolve()))
    return _part(key, name, path, ())


def _part(key: str, name: str, named_in: Path, heirs: tuple[Path, ...]) -> Spec:
    """A part's file can have a base too."""
    kind, folder = _PARTS[key]
    path = find_file(name, folder, key, beside=named_in.parent)
    table = read_toml(path)
    with _within(str(path)):
        if path.resolve() in heirs or len(heirs) > _MOST_BASES:
            raise InputError(f"is its own '{_BASE}', or has over {_MOST_BASES}. End on a shipped file.")
        if (written := next((each for each in table if each.strip().casefold() == _BASE), None)) is not None:
            if not isinstance(base := table.pop(written), str):
                raise InputError(f"'{_BASE}' must be a file's name or path. Put it in quotes.")
            with _within(f"in '{_BASE}'"):
                inherited = _part(key, base, path, (*heirs, path.resolve()))
            table = merged(to_builtins(inherited), table)
    return checked(table, kind, source=str(path))


def _consistent(model: RobotModel) -> RobotModel:
    """Check what its parts say about each other."""
    model = _spelt_alike(model)
    skeleton, keyframes = model.skeleton, model.keyframes
    if model.camera.lower is not None and skeleton is not None and len(skeleton.cameras) < 2:
        raise InputError("'camera.lower' has no place. Add a second to the skeleton's 'cameras'.")
    _check_grabs(model)
    if skeleton is not None and keyframes is not None:
        with _within("in 'keyframes'"):
            keyframes.check(skeleton)
            _check_motion_names(model, keyframes)
    if model.articulated is not None:
        with _within("in 'articulated'"):
            _check_articulation(model, model.articulated)
    return model


def _spelt_alike(model: RobotModel) -> RobotModel:
    """Joints are spelt as the skeleton has them, and motions in lower case if any part has them so."""
    skeleton, keyframes, part = model.skeleton, model.keyframes, model.articulated
    if skeleton is None or keyframes is None:
        return model
    joints = Spellings(skeleton.names)
    groups = {name: tuple(map(joints.of, members)) for name, members in keyframes.groups.items()}
    model = replace(model, keyframes=replace(keyframes, groups=groups))
    model = Spellings([*groups, *skeleton.names]).within(model, {"deg"})
    mentioned = [*model.motion_durations(), *(part.kicks | part.blocks if part else ()), *keyframes.motions]
    motions: dict[str, str] = {}
    for name in sorted(mentioned, key=lambda name: not name.islower()):
        motions.setdefault(name.casefold(), name)
    return Spellings(motions.values()).within(model, {"kicks", "blocks", "motions", "mirror_of"})


def _check_grabs(part: RobotModel | Articulation) -> None:
    for name, kick in part.kicks.items():
        if kick.needs_grab and part.grab is None:
            raise InputError(
                f"'kicks.{name}' has 'needs_grab', but there is no 'grab'. Add it, or remove the kick."
            )


def _check_motion_names(model: RobotModel, keyframes: Keyframes) -> None:
    """Keyframes may be spare and a motion may have none, but two such names that nearly match are a slip."""
    motions = model.motion_durations()
    bare = {name.casefold(): name for name in motions if name not in keyframes.motions}
    used = {*motions, *(each.mirror_of for each in keyframes.motions.values())}
    for spare in keyframes.motions:
        as_long = [name for name in bare if abs(len(name) - len(spare)) <= 1]
        if spare not in used and (near := get_close_matches(shortened(spare).casefold(), as_long, 1, 0.75)):
            raise InputError(
                f"'motions.{spare}' is no motion, and '{bare[near[0]]}' has no keyframes. Spell them alike."
            )


def _check_articulation(model: RobotModel, part: Articulation) -> None:
    skeleton, keyframes = model.skeleton, model.keyframes
    if skeleton is None or keyframes is None:
        raise ValueError("it needs a 'skeleton' and 'keyframes'. Add them, or remove 'articulated'.")
    _check_grabs(part)
    for name in as_articulated(model).motion_durations():
        if name not in keyframes.motions:
            raise ValueError(f"'{name}' has no keyframes. Add them under 'keyframes.motions'.")
    for gait in (part.gait, part.fine_gait, None if part.carry is None else part.carry.gait):
        if gait is not None:
            gait.applied_to(skeleton)
    if part.carry is not None:
        keyframes.check_pose(part.carry.deg, skeleton, "carry.deg")
