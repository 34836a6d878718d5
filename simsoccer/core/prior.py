"""What a robot believes as a scenario begins."""

from msgspec import Struct

from simsoccer.core.geometry import Pose, Vec2


class Prior(Struct, frozen=True):
    """In the frame in which its team attacks +x. Any of it may be wrong."""

    pose: Pose
    ball: Vec2 | None = None  # by its own eyes
    team_ball: Vec2 | None = None
    role: str = ""
    opponents: tuple[Vec2, ...] = ()
    teammates: tuple[
        tuple[int, Pose, str], ...
    ] = ()  # each one's number, and the pose and role that it has told
