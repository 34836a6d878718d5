"""`Sensors`: all that a robot gets to know, once a frame.

Distances are on the ground from the centre of the body, and bearings are anticlockwise from straight
ahead of the body, wherever the head points.
"""

from typing import Literal

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.optics import Image

State = Literal["initial", "ready", "set", "playing", "finished", "standby"]
SetPlay = Literal["kick_in", "goal_kick", "corner_kick", "pushing_free_kick", "penalty_kick"]
# A penalty as a GameController's packet names it. "inactive" covers a fallen robot, and "ball_holding" arms.
ToldPenalty = Literal[
    "ball_holding", "player_pushing", "motion_in_set", "inactive", "illegal_position", "leaving", "pick_up",
    "local_game_stuck", "illegal_position_in_set", "stance", "motion_in_standby", "waiting",
]  # fmt: skip
# In the order of the GameController's codes. Leagues without set plays have only the first two.
Uniform = Literal["blue", "red", "yellow", "black", "white", "green", "orange", "purple", "brown", "gray"]
SensorMode = Literal["truth", "percepts", "camera"]


class Sighting(Struct, frozen=True, gc=False):
    """One object that vision reports.

    Labels: "ball"; "teammate", "opponent", or "robot" if its jersey is not made out; and for landmarks
    those of `League.landmarks`.
    """

    label: str
    distance: float  # m
    bearing: float  # rad
    distance_sd: float  # m; what vision expects its own error to be
    bearing_sd: float  # rad
    confidence: float = 1.0  # 0 to 1

    @property
    def position(self) -> Vec2:
        return Vec2.polar(self.distance, self.bearing)


class Gap(Struct, frozen=True, gc=False):
    """A stretch of a goal's mouth that is in view with no robot before it."""

    colour: str
    left: float  # rad, the bearing of its left edge
    right: float  # rad, at most `left`

    @property
    def width(self) -> float:
        return self.left - self.right

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


class LineSighting(Struct, frozen=True, gc=False):
    """The visible piece of some straight field line, in the robot's frame."""

    start: Vec2
    end: Vec2


class Percepts(Struct, frozen=True, gc=False):
    """What vision found in one camera frame, and what was heard."""

    ball: Sighting | None = None
    landmarks: tuple[Sighting, ...] = ()
    robots: tuple[Sighting, ...] = ()
    gaps: tuple[Gap, ...] = ()
    lines: tuple[LineSighting, ...] = ()
    gesture: Sighting | None = (
        None  # the referee: "ready", or "pointing left" or "pointing right" in the image
    )
    whistle: float | None = None  # the level in dB of a whistle that has just been recognised


class GameState(Struct, frozen=True, gc=False):
    """What the referee's GameController tells one robot."""

    state: State = "playing"
    half: int = 1
    seconds_left: int = 600
    our_score: int = 0
    their_score: int = 0
    our_kickoff: bool = True  # In a shoot-out: our team takes this kick.
    penalized: bool = False
    end: int = 1  # +1 if we attack the goal at +x of the league's map, else -1.
    shootout: bool = False
    out_by_us: bool = False  # Who last put the ball out,
    seconds_since_out: int | None = None  # and how long ago; None before the first time.
    uniform: Uniform = "red"  # our field players'
    keeper: int = 1  # our keeper's number
    # Only GameControllers of version 18 and later tell the rest.
    set_play: SetPlay | None = None  # A kick-off is none.
    kicking: Literal["us", "them"] | None = None  # None if nobody has a kick, or if the packets hide who.
    secondary_seconds: int = 0  # left in ready, or for the kick-off or set play
    penalty: ToldPenalty | None = None  # this robot's,
    penalty_seconds: int = 0  # and its time left
    our_penalized: tuple[int, ...] = ()  # numbers
    their_penalized: tuple[int, ...] = ()
    messages_left: int | None = None  # in our team's budget
    stopped: bool = False  # The referee has told all robots to stand still.
    their_keeper: int = 1  # its number


class Message(Struct, frozen=True, gc=False):
    """What a team-mate sent by radio a moment ago."""

    sender: int  # the player's number
    data: bytes


class Truth(Struct, frozen=True, gc=False):
    """The exact state, in the frame in which this team attacks +x. Only with `--sensors truth`."""

    pose: Pose
    ball: Vec2
    ball_velocity: Vec2  # m/s
    teammates: tuple[Pose, ...] = ()
    opponents: tuple[Pose, ...] = ()


class Sound(Struct, frozen=True, gc=False):
    """What the microphones have picked up since the last frame."""

    rate: int  # samples a second
    channels: int
    data: bytes  # little-endian 16-bit samples, with the channels interleaved


class Sensors(Struct, frozen=True, gc=False):
    """One frame of a robot's senses."""

    time: float  # s, on the robot's clock
    game: GameState = GameState()
    percepts: Percepts = Percepts()
    odometry: Pose = Pose(0.0, 0.0, 0.0)  # The step since the last frame, as the walk believes it.
    head_pan: float = 0.0  # rad, positive to the left
    head_tilt: float = 0.0  # rad, the pitch of the camera in use, positive up
    motion: str | None = None  # The named motion that is running.
    accelerometer: tuple[float, float, float] = (0.0, 0.0, 9.81)  # m/s^2 ahead, left, up; 9.81 up at rest
    infrared: float = 1.5  # m along the line of sight; the sensor's longest range if nothing is there
    chest_infrared: float = 0.9  # m straight ahead of the chest, likewise
    left_paw: bool = False  # A front paw's switch, or a foot's bumper, is pressed against something.
    right_paw: bool = False
    chin: bool = False  # The switch under the chin, which a grabbed ball presses.
    messages: tuple[Message, ...] = ()
    truth: Truth | None = None
    image: Image | None = None  # Only with a camera, and then `percepts` has only the referee's signals.
    joints: tuple[float, ...] = ()  # rad, in the skeleton's order; with a camera or articulated physics
    new_frame: bool = True  # False between a slow camera's frames: there is then no image and no percept.
    camera: int = 0  # the one in use: 1 is the lower of two
    sonar: tuple[float, ...] = ()  # m from the body's centre, left and right; its longest range if no echo
    contacts: tuple[str, ...] = ()  # the switches that are pressed, by name
    ranges: tuple[float, ...] = ()  # m, one for each of the robot's `range_finders`
    gyro: tuple[float, float, float] | None = None  # rad/s about the accelerometer's axes, if it has a gyro
    foot_loads: tuple[float, ...] = ()  # N on each foot, left before right, if it has foot sensors
    other_images: tuple[Image, ...] = ()  # from the cameras that run beside the one in use
    sound: Sound | None = None

    @property
    def images(self) -> dict[int, Image]:
        """This frame's images, by camera."""
        return {each.camera: each for each in (self.image, *self.other_images) if each is not None}


def pressed(left_foot: bool, right_foot: bool, chin: bool = False) -> tuple[str, ...]:
    """`Sensors.contacts`. On four legs the feet are the front ones."""
    return ("left_foot",) * left_foot + ("right_foot",) * right_foot + ("chin",) * chin
