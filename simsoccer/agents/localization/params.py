"""The filter's options, and the choice among them that each team's report made."""

from collections.abc import Mapping
from math import radians
from typing import Any, ClassVar

from simsoccer.agents.localization.symmetric.params import SymmetricParams
from simsoccer.core.params import Params, group, param


class LocalizationParams(Params):
    """docs/localization.md says where each preset departs from its report."""

    PRESETS: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "cmu1999": {
            "particles": 400, "odometry_bias": 0.0, "outlier": 100.0, "use_lines": False,
            "resample_below": 1.0, "independent_picks": True,
            "resetting": "sensors", "reset_below": 0.1, "reset_share": 1.0, "estimate": "mean",
        },
        "austin2003": {
            "interval": 0.22, "odometry_bias": 0.0, "weighing": "bearings", "use_lines": False,
            "resample_below": 1.0,
            "resetting": "triangulation", "reset_always": True, "reset_share": 0.1, "arcs": False,
            "memory": 3.0, "memory_walk": 0.4, "memory_turn": 1.0,
            "random_walk": 0.1, "random_turn": radians(30), "estimate": "largest_cluster",
        },
        "uppsala2004": {
            "odometry_bias": 0.0, "weighing": "fix", "use_lines": False,
            "resample_below": 0.75, "independent_picks": True,
            "resetting": "region", "reset_always": True, "reset_share": 0.1, "estimate": "mean",
        },
        "austin2009": {
            "odometry_bias": 0.0, "negative_information": True, "resample_below": 1.0,
            "resetting": "triangulation", "memory": 3.0, "random_walk": 0.03, "random_turn": 0.03,
            "estimate": "mean",
        },
    }  # fmt: skip

    method: str = param("unsw2006", choices=("unsw2006", *PRESETS), doc="Whose options to use.")
    particles: int = param(100, range=(10, 5000), doc="How many poses are tried at once.")
    interval: float = param(0.09, unit="s", range=(0.0, 1.0), doc="Least time between two updates.")

    step_noise: float = param(0.08, unit="m/sqrt(m)", range=(0.0, 0.5), doc="Error that walking adds.")
    turn_noise: float = param(0.06, unit="rad/sqrt(rad)", range=(0.0, 0.5), doc="Error that turning adds.")
    jitter: float = param(0.04, unit="m/sqrt(s)", range=(0.0, 0.5), doc="Error that being pushed adds.")
    heading_jitter: float = param(0.04, unit="rad/sqrt(s)", range=(0.0, 0.5), doc="The same in heading.")
    odometry_bias: float = param(0.1, range=(0.0, 0.5), doc="Expected lasting error in odometry's scale.")
    random_walk: float = param(0.0, unit="m", range=(0.0, 0.5), doc="Most that an unlikely particle strays.")
    random_turn: float = param(0.0, unit="rad", range=(0.0, 1.0), doc="The same in heading.")

    weighing: str = param(
        "sightings",
        choices=("sightings", "bearings", "fix"),
        doc="Weigh by each sighting, by remembered bearings, or by nearness to a triangulated pose.",
    )
    caution: float = param(1.2, range=(0.5, 5.0), doc="Factor on the errors that vision reports.")
    range_floor: float = param(0.03, unit="m", range=(0.001, 1.0), doc="Added to a distance's error.")
    bearing_floor: float = param(0.015, unit="rad", range=(0.001, 0.3), doc="Added to a bearing's error.")
    bearing_tolerance: float = param(
        0.314, unit="rad", range=(0.01, 1.0), doc="Error allowed when weighing by bearings alone."
    )
    outlier: float = param(12.0, range=(2.0, 100.0), doc="Most log-weight that one sighting can cost.")
    use_lines: bool = param(True, doc="Use field lines, their crossings and the circle as well.")
    line_noise: float = param(0.12, range=(0.02, 0.5), doc="Error of a line's end, per metre away.")
    negative_information: bool = param(False, doc="Count a landmark that should be in view and is not.")
    miss_chance: float = param(0.6, range=(0.01, 1.0), doc="Chance that one in view goes on being missed.")

    resample_below: float = param(0.6, range=(0.0, 1.0), doc="Effective share of particles that resamples.")
    independent_picks: bool = param(False, doc="Resample by independent picks, not evenly spaced ones.")
    resetting: str = param(
        "guided",
        choices=("guided", "sensors", "triangulation", "region"),
        doc="New particles come from one sighting and the memory, from this frame alone, from two or three "
        "remembered landmarks, or from a region round the triangulated pose.",
    )
    reset_below: float = param(
        0.3, range=(0.0, 0.6), doc="Fit below which sensor resetting starts; 0 is never."
    )
    reset_always: bool = param(False, doc="Reset at every resampling, whatever the fit.")
    reset_share: float = param(0.2, range=(0.0, 1.0), doc="Most particles that one reset replaces.")
    arcs: bool = param(True, doc="With too few landmarks to triangulate, reset on an arc round one.")
    memory: float = param(2.5, unit="s", range=(0.0, 10.0), doc="How long a sighting is remembered.")
    memory_walk: float = param(
        0.6, unit="m", range=(0.0, 10.0), doc="A longer walk ends it for triangulation."
    )
    memory_turn: float = param(2.0, unit="rad", range=(0.0, 10.0), doc="So does more turning.")

    estimate: str = param(
        "followed_cluster",
        choices=("followed_cluster", "largest_cluster", "mean", "best_particle"),
        doc="How the particles become one pose.",
    )
    blind_for: float = param(
        3.0, unit="s", range=(1.0, 60.0), doc="So long without a landmark makes it doubt."
    )

    symmetric: SymmetricParams = group(SymmetricParams)  # On a symmetric field, only these count.
