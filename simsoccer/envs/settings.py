"""The options of an environment."""

from collections.abc import Mapping
from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.agents.learning.learner import Actions, Frames, Interface, Observations
from simsoccer.core.checking import Duration, Seconds, Share, Spec, checked, given_values
from simsoccer.core.robot_files import PhysicsMode
from simsoccer.core.rules import Players
from simsoccer.core.senses import SensorMode
from simsoccer.envs.rendering import RenderMode
from simsoccer.envs.variation import Variation
from simsoccer.simulation.options import LightingName, NoiseScale

_SENSORS: dict[str, SensorMode] = {"truth": "truth", "beliefs": "percepts", "pixels": "camera"}
_OF_A_MATCH = ("players", "keepers", "half", "shootout")  # A scenario's file says these.


class Settings(Spec, frozen=True, kw_only=True):
    """None means what the scenario says, or else a match's default."""

    observations: Observations = Interface().observations
    actions: Actions = Interface().actions
    frames: Frames = Interface().frames
    reward: Literal["shaped", "sparse"] = "shaped"
    scenario: str | None = None
    learners: Annotated[tuple[str, ...], Meta(min_length=1)] | None = None  # robots or sides
    team: str | None = None  # of the home robots that do not learn
    opponent: str | None = None  # of the away robots that do not learn
    randomize_physics: Variation = 0.0
    randomize_noise: Share = 0.0
    render_mode: RenderMode | None = None

    league: str | None = None
    robots: tuple[str, str] | None = None
    players: Players | None = None
    keepers: tuple[Players, Players] | None = None
    half: Duration | None = None
    shootout: bool | None = None
    sensors: SensorMode | None = None
    lighting: LightingName | None = None
    physics: PhysicsMode | None = None
    noise: NoiseScale | None = None
    timeout: Seconds | None = None

    def __post_init__(self) -> None:
        fitting = _SENSORS[self.observations]
        if self.sensors not in (None, fitting) and (self.observations, self.sensors) != ("beliefs", "camera"):
            raise ValueError(
                f"observations '{self.observations}' do not come from sensors '{self.sensors}'. "
                "Remove 'sensors'."
            )
        for key in _OF_A_MATCH if self.scenario is not None else ():
            if getattr(self, key) is not None:
                raise ValueError(f"'{key}' means nothing in a drill or a scenario. Remove it.")

    @property
    def interface(self) -> Interface:
        return Interface(self.observations, self.actions, self.frames)

    def match_options(self, usual_sensors: SensorMode | None = None) -> dict[str, object]:
        """Beliefs come through the camera if the settings say so, or else `usual_sensors`."""
        through_camera = self.observations == "beliefs" and (self.sensors or usual_sensors) == "camera"
        keys = (*_OF_A_MATCH, "league", "robots", "lighting", "physics", "noise", "timeout")
        given = given_values({key: getattr(self, key) for key in keys})
        return given | {"sensors": "camera" if through_camera else _SENSORS[self.observations]}


def read_settings(options: Mapping[str, object]) -> Settings:
    given = given_values(options)
    if isinstance(given.get("learners"), str):
        given["learners"] = [given["learners"]]
    return checked(given, Settings, source="options")
