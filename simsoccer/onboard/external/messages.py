"""The player protocol's messages, and their JSON Schemas. Every struct travels as an object."""

import operator
from collections.abc import Callable
from functools import cache, reduce
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import msgspec
from msgspec import Meta, Struct, defstruct
from msgspec.structs import astuple, fields

from simsoccer.agents.world.ball import BallEstimate
from simsoccer.agents.world.game import Restart
from simsoccer.agents.world.team import NO_CHANCE, Report
from simsoccer.core.command import STAND, Belief, Command, Head, JointTargets, Walk
from simsoccer.core.errors import shortened
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.insight import Insight, TraceStep
from simsoccer.core.league import Landmark, League
from simsoccer.core.optics import Image
from simsoccer.core.prior import Prior
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors, Sound, State
from simsoccer.motion.falls import Lying
from simsoccer.onboard.external.declaration import Input, Value

PROTOCOL = 1
MessageName = Literal["setup", "sensors", "command"]

_RAW = (Image, Sound)  # Their data follows the line, and `bytes` gives its length.
_LEAVES = frozenset({float, int, bool, str, bytes, type(None)})


def _said(description: str) -> Meta:
    return Meta(description=description)


class SetupMessage(Struct):
    """The first line. It needs no answer."""

    type: Literal["setup"]
    protocol: int
    number: Annotated[int, _said("This robot's, from 1.")]
    players: Annotated[int, _said("In a full team.")]
    seed: Annotated[int, _said("For all of this robot's random numbers.")]
    tick: Annotated[float, _said("Seconds from one frame to the next.")]
    input: Input
    camera: Annotated[bool, _said("Whether images take the place of percepts.")]
    joints: Annotated[int, _said("How many joints take targets. 0 on planar physics.")]
    parameters: Annotated[dict[str, Value], _said("Those that the team file declares, by dotted name.")]
    motions: Annotated[dict[str, float], _said("Each motion that a command can name, and its seconds.")]
    range_finders: Annotated[tuple[str, ...], _said("The names of the readings in `ranges`.")]
    landmarks: Annotated[
        tuple[Landmark, ...], _said("On the league's map. `game.end` says which way we play.")
    ]
    league: League
    robot: RobotModel
    start: Annotated[Pose | None, _said("Where it is switched on, if a scenario tells it.")] = None
    prior: Annotated[Prior | None, _said("What it believes then, if the scenario gives that too.")] = None


class OtherRobot(Struct):
    position: Vec2
    opponent: bool


class Beliefs(Struct):
    """Localization and the world model, in the frame in which this team attacks +x."""

    pose: Pose
    position_sd: float
    heading_sd: float
    ball: Annotated[BallEstimate | None, _said("null when this robot has lost it.")]
    last_ball: Annotated[BallEstimate | None, _said("Where it last had it, however long ago.")]
    team_ball: Annotated[Vec2 | None, _said("Where team-mates see it.")]
    holding: bool
    lying: Annotated[Lying | None, _said("What is on the ground after a fall.")]
    teammates: Annotated[tuple[Report, ...], _said("The latest report of each that is still heard.")]
    obstacles: tuple[OtherRobot, ...]
    state: Annotated[State, _said("The game's state, with what whistles and gestures have told.")]
    restart: Annotated[Restart | None, _said("The kick-off or set play, until the ball is free.")]
    may_score: Annotated[bool, _said("Whether a goal by this robot would count.")]


class _FrameExtras(Struct):
    type: Literal["sensors"]
    bytes: Annotated[int, _said("How many raw bytes follow this line: image, other_images, then sound.")]
    listening: Annotated[int, _said("1 if somebody reads the command's trace, 2 if also its insight.")]
    beliefs: Annotated[Beliefs | None, _said('Only with input = "beliefs".')]


class Intention(Struct):
    """With input = "beliefs": what goes into this robot's reports to its team."""

    role: str = ""
    time_to_ball: float = NO_CHANCE
    request: Annotated[int, Meta(ge=0, le=99)] = 0
    destination: Vec2 | None = None


class Answer(Struct):
    """The answer to one frame. Every key is optional, and null is the same as leaving it out."""

    type: Literal["command"] = "command"
    walk: Walk | None = None
    head: Head | None = None
    motion: str | None = None
    strength: float | None = None
    joints: JointTargets | None = None
    message: bytes | None = None
    belief: Belief | None = None
    intention: Intention | None = None
    trace: tuple[TraceStep, ...] | None = None
    insight: Insight | None = None
    counts: Annotated[dict[str, float] | None, _said("By name: how many to add to the team's count.")] = None
    measures: Annotated[
        dict[str, float | tuple[float | None, ...] | None] | None,
        _said("By name: a value for the team's measure, or several."),
    ] = None

    def command(self) -> Command:
        strength = 1.0 if self.strength is None else self.strength
        return Command(
            self.walk or STAND, self.head, self.motion, self.message, self.belief,
            joints=self.joints, strength=strength,
        )  # fmt: skip


class NonsenseError(Exception):
    """A line is no answer. The message says what is wrong with it."""


_encode = msgspec.json.Encoder(enc_hook=lambda scalar: scalar.item()).encode  # numpy's numbers


def setup_line(setup: SetupMessage) -> bytes:
    return _encode(_as_objects(setup)) + b"\n"


def sensors_line(sensors: Sensors, listening: int, beliefs: Beliefs | None) -> bytes:
    """The line, and the raw bytes that follow it."""
    raw = [each.data for each in (sensors.image, *sensors.other_images, sensors.sound) if each is not None]
    extras = _FrameExtras("sensors", sum(map(len, raw)), listening, beliefs)
    return b"".join([_encode({"type": "sensors"} | _as_objects(sensors) | _as_objects(extras)), b"\n", *raw])


def read_answer(line: bytes) -> Answer:
    try:
        answer: Answer = _as_structs(_answer_decoder()(line))
    except msgspec.ValidationError as error:
        problem, mend = str(error).replace("`", "'"), "See `simsoccer program schema command`."
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        problem, mend = "it is not JSON", "Write one object on each line, and all else to standard error."
    else:
        return answer
    shown = shortened(line.decode(errors="replace").rstrip())
    raise NonsenseError(f"its program wrote '{shown}', and {shortened(problem)}. {mend}")


def schema(name: MessageName) -> dict[str, Any]:
    if name == "sensors":
        parts = [(each.name, each.type) for kind in (Sensors, _FrameExtras) for each in fields(kind)]
        about = {"__doc__": "One frame of a robot's senses. It needs one answer."}
        kind: Any = defstruct("Frame", parts, namespace=about)
    else:
        kind = SetupMessage if name == "setup" else Answer
    written = msgspec.json.schema(_object_form(kind, name == "command"))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | written


def _as_objects(value: Any) -> Any:
    if isinstance(value, Struct):
        table = {
            name: part if type(part) in _LEAVES else _as_objects(part)
            for name, part in zip(value.__struct_fields__, astuple(value), strict=True)
        }
        if isinstance(value, _RAW):
            table["bytes"] = len(table.pop("data"))
        return table
    if isinstance(value, tuple | list):
        return [_as_objects(part) for part in value]
    return {name: _as_objects(part) for name, part in value.items()} if isinstance(value, dict) else value


def _as_structs(value: Any) -> Any:
    if isinstance(value, Struct):
        parts = [part if type(part) in _LEAVES else _as_structs(part) for part in astuple(value)]
        return value.original(*parts)  # type: ignore[attr-defined]
    return tuple(map(_as_structs, value)) if isinstance(value, tuple) else value


@cache
def _answer_decoder() -> Callable[[bytes], Any]:
    return msgspec.json.Decoder(_object_form(Answer, True)).decode


def _object_form(kind: Any, incoming: bool) -> Any:
    """The type with each struct in it replaced by one that is written as an object."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return Annotated[_object_form(parts[0], incoming), *parts[1:]]
    if origin in (Union, UnionType):
        return reduce(operator.or_, (_object_form(part, incoming) for part in parts))
    if origin in (tuple, list, dict):
        return origin[tuple(_object_form(part, incoming) for part in parts)]
    return _twin(kind, incoming) if isinstance(kind, type) and issubclass(kind, Struct) else kind


@cache
def _twin(kind: type[Struct], incoming: bool) -> type[Struct]:
    """We write every key, and later versions may add more. What we read has no keys but ours."""
    parts: list[Any] = []
    for each in fields(kind):
        name, form = ("bytes", int) if kind in _RAW and each.name == "data" else (each.name, each.type)
        default = (each.default,) if incoming and not each.required else ()
        parts.append((name, _object_form(form, incoming), *default))
    namespace = {"original": kind, "__doc__": kind.__doc__}
    return defstruct(kind.__name__, parts, namespace=namespace, forbid_unknown_fields=incoming)
