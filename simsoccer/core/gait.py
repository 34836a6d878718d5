"""A trot as articulated physics walks it: the skeleton's, with a step length and any changes."""

from typing import Annotated, TypeVar

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.core.checking import IN_METRES, Short, Spec
from simsoccer.core.skeleton import Skeleton, Small, Trot

_Offset = Annotated[float, Meta(ge=-0.5, le=0.5, extra=IN_METRES)]
_Value = TypeVar("_Value")


class Gait(Spec, frozen=True):
    """A step is how far a foot goes either side of its home at top speed. None keeps the trot's value."""

    forward_step: Small
    backward_step: Small
    side_step: Small
    turn_step_deg: Annotated[float, Meta(ge=0, le=60)]  # round the body's centre
    period: Annotated[float, Meta(ge=0.1, le=10)] | None = None  # s
    ground_fraction: Annotated[float, Meta(ge=0.5, le=0.9)] | None = None
    front_height: Small | None = None  # of the shoulders
    rear_height: Small | None = None
    front_clearance: Small | None = None
    rear_clearance: Small | None = None
    front_x: _Offset | None = None  # the left feet's homes, in the robot's frame
    front_y: _Offset | None = None
    rear_x: _Offset | None = None
    rear_y: _Offset | None = None
    ideal: tuple[Short, Short] | None = None

    def completed(self, trot: Trot) -> "Gait":
        """With no value left at None."""
        (front_x, front_y), (rear_x, rear_y) = trot.legs[0].home, trot.legs[2].home
        own = {
            "period": trot.period, "ground_fraction": trot.ground_fraction,
            "front_height": trot.shoulder_height[0], "rear_height": trot.shoulder_height[1],
            "front_clearance": trot.clearance[0], "rear_clearance": trot.clearance[1],
            "front_x": front_x, "front_y": front_y, "rear_x": rear_x, "rear_y": rear_y,
        }  # fmt: skip
        return replace(self, **{key: value for key, value in own.items() if getattr(self, key) is None})

    def applied_to(self, skeleton: Skeleton) -> Skeleton:
        """ValueError if the skeleton cannot trot so."""
        if (trot := skeleton.trot) is None:
            raise ValueError("the skeleton has no 'trot'. Only robots that trot can be articulated.")
        full = self.completed(trot)
        front, rear = (_given(full.front_x), _given(full.front_y)), (_given(full.rear_x), _given(full.rear_y))
        homes = [(x, side * y) for x, y in (front, rear) for side in (1, -1)]
        trot = replace(
            trot,
            legs=tuple(replace(leg, home=home) for leg, home in zip(trot.legs, homes, strict=True)),
            ideal=self.ideal or trot.ideal,
            period=full.period,
            ground_fraction=full.ground_fraction,
            shoulder_height=(full.front_height, full.rear_height),
            clearance=(full.front_clearance, full.rear_clearance),
        )
        return replace(skeleton, trot=trot)


def _given(value: _Value | None) -> _Value:
    assert value is not None
    return value
