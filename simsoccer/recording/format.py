"""The messages of a recording. Their JSON Schemas, with the descriptions given here, go into every file.

A recording is the header, then pairs of chunks: a small one with a `Span` and its events, and a large one
with that span's `Ticks`. If senses are recorded, a chunk of `AgentCycle`s for each robot that the span
lists follows. Opening a file reads only the small ones.
"""

from typing import Annotated, TypeVar

from msgspec import Meta, Struct, field

from simsoccer.core.game import Scoreboard

# It covers all that the messages hold, and so the header's `League` and `RobotModel` and a cycle's `Sensors`
# and `Command` too. Raise it when any of them changes.
FORMAT_VERSION = 2
LIBRARY = "simsoccer"  # MCAP's name for the writing program, and the name of our metadata record
HEADER_TOPIC, SPANS_TOPIC, EVENTS_TOPIC, TICKS_TOPIC = "/header", "/spans", "/events", "/ticks"
INTERVENTIONS_TOPIC = "/interventions"
RECIPE = "recipe.json"  # the attachment from which `fork` plays the match again
CYCLES_TOPIC = "/minds/{}"  # with a robot's name

UNITS = 10_000  # stored steps in a metre, radian or second
MAX_SPAN_FRAMES = 1000
MAX_CHUNK_BYTES = 16_000_000  # unpacked; a chunk of a 7-a-side match holds about 0.2 MB

_T = TypeVar("_T")
_Count = Annotated[int, Meta(ge=1, le=MAX_SPAN_FRAMES)]
_Time = Annotated[float, Meta(ge=0, le=1e10, description="Simulated seconds since the match began.")]

Steps = Annotated[
    list[int],
    Meta(
        description="One number for each tick, in 0.0001 m, rad, s, m/s or rad/s. The first is the value and "
        "each later one the change since the tick before: value = running sum / 10000."
    ),
]
Runs = Annotated[
    list[tuple[_Count, _T]], Meta(description="Pairs [n, value]: the value holds for the next n ticks.")
]


class Span(Struct):
    """Which frames the next /ticks message holds."""

    first: int
    frames: _Count
    start: _Time
    end: _Time
    cycles: Annotated[tuple[int, ...], Meta(description="The players whose senses follow.")] = field(
        default=(), name="minds"
    )


class Intervened(Struct, frozen=True):
    """What a scenario or a user did to the match, just before the frame whose number is the sequence."""

    intervention: Annotated[str, Meta(description="As JSON.")]
    sensed: Annotated[bool, Meta(description="Whether the robots had sensed that tick's world already.")]


class BallTrack(Struct):
    """The true ball in the world's frame. `holder` is the index of the player that has grabbed it."""

    x: Steps
    y: Steps
    vx: Steps
    vy: Steps
    holder: Runs[int | None]
    lift: Steps = []  # from the ground to its underside; only with articulated physics


class RobotTrack(Struct):
    """A true robot: its pose in the world's frame, and its legs' velocity and head's angles in its own."""

    x: Steps
    y: Steps
    theta: Steps
    forward: Steps
    left: Steps
    turn: Steps
    pan: Steps
    tilt: Steps
    motion_time: Steps
    motion: Runs[str | None]
    fallen: Runs[Annotated[int, Meta(ge=-2, le=2)]]
    left_paw: Runs[bool]
    right_paw: Runs[bool]
    camera: Runs[Annotated[int, Meta(ge=0, le=1)]] = []


class PostureTrack(Struct):
    """An articulated robot's trunk, pitched nose up and then rolled left side up, and each of its joints."""

    height: Steps
    pitch: Steps
    roll: Steps
    joints: Annotated[list[Steps], Meta(max_length=100)]


class BeliefTrack(Struct):
    """What a robot believed, in the frame in which it attacks +x. What it did not know is stored as 0."""

    x: Steps
    y: Steps
    theta: Steps
    position_sd: Steps
    heading_sd: Steps
    ball_x: Steps
    ball_y: Steps
    has_pose: Runs[bool]
    has_ball: Runs[bool]
    role: Runs[str]


class Boards(Struct):
    """As much of `Ticks` as gives the scoreboard, which is far quicker to read than all."""

    time: list[_Time]
    board: Runs[Scoreboard]


class Ticks(Struct):
    """A few seconds of a match, a column for each value. Robots are in the order of the header's players."""

    time: Annotated[list[_Time], Meta(min_length=1, max_length=MAX_SPAN_FRAMES)]
    ball: BallTrack
    robots: list[RobotTrack]
    beliefs: list[BeliefTrack]
    touches: Runs[tuple[int, ...]]
    kicker: Runs[int | None]
    contacts: Runs[tuple[tuple[int, int], ...]]
    board: Runs[Scoreboard]
    postures: list[PostureTrack] = []  # only with articulated physics
