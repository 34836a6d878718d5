"""What a Nao's URL may set."""

from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import Spec


class NaoOptions(Spec, frozen=True):
    camera: Literal["fixed", "auto"] = "fixed"
    # In the camera's own units. One that is left out stays where the automatic control has put it.
    exposure: Annotated[int, Meta(ge=0, le=65_535)] | None = None
    gain: Annotated[int, Meta(ge=0, le=1023)] | None = None
    white_balance: Annotated[int, Meta(ge=2700, le=6500)] | None = None  # K
    collision_protection: Literal["on", "off"] = "off"

    def __post_init__(self) -> None:
        if self.camera == "auto" and (self.exposure, self.gain, self.white_balance) != (None,) * 3:
            raise ValueError(
                "camera=auto chooses exposure, gain and white_balance itself. Leave it or them out."
            )
