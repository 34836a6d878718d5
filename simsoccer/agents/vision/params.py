"""What can be tuned in vision."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, ClassVar

from simsoccer.core.params import Params, param


def _check_table(path: Path) -> None:
    from simsoccer.agents.vision.table import load_table  # Without a camera, vision is never loaded.

    load_table(path)


def _check_model(path: Path) -> None:
    from simsoccer.agents.vision.modern.network import Network

    Network(path)


class VisionParams(Params):
    PRESETS: ClassVar[Mapping[str, Mapping[str, Any]]] = {
        "cmu1999": {"classifier": "boxes", "lines": False},
        "austin2003": {"lines": False},
        "uppsala2004": {"lines": False},
        "austin2009": {"crossings": True, "post_hints": True, "tilt_filter": True},
    }

    method: str = param(
        "unsw2006",
        choices=("unsw2006", "cmu1999", "austin2003", "uppsala2004", "austin2009"),
        doc="Whose stages to use.",
    )
    table: str = param(
        "", doc="The colour table's file. Empty: the one shipped for rendered frames.", file=_check_table
    )
    classifier: str = param(
        "nearest", choices=("nearest", "boxes"), doc="The table's nearest-neighbour cells or threshold boxes."
    )
    ring: bool = param(True, doc="Apply the table's vignetting correction, if it has one.")
    merge_density: float = param(
        0.5, range=(0.1, 1.0), doc="Two regions merge if they fill this share of the box round both."
    )
    ball_confidence: float = param(0.3, range=(0.0, 1.0), doc="The least that a ball needs.")
    beacon_confidence: float = param(0.35, range=(0.0, 1.0), doc="The least that a beacon needs.")
    lines: bool = param(True, doc="Look for field lines.")
    crossings: bool = param(False, doc="Report where lines meet, if the league has such landmarks.")
    post_hints: bool = param(False, doc="Tell which post a lone one is from the crossbar and the lines.")
    tilt_filter: bool = param(False, doc="Correct the torso's tilt with the filtered accelerometer.")
    pitch_sd: float = param(0.02, unit="rad", range=(0.001, 0.2), doc="Error of the camera's known pitch.")
    bearing_sd: float = param(0.02, unit="rad", range=(0.001, 0.2), doc="Error of the camera's known yaw.")
    size_sd: float = param(0.04, range=(0.0, 0.5), doc="Error of a size in the image, as a share of it.")
    edge_sd: float = param(0.7, unit="px", range=(0.1, 5.0), doc="Further error of a size in the image.")
    detector: str = param(
        "auto",
        choices=("auto", "colours", "network"),
        doc="A colour table, or a network and scan lines. auto: the one that can see the league's ball.",
    )
    model: str = param("", doc="The network's ONNX file. Empty: the one shipped.", file=_check_model)
    survey_every: int = param(
        3,
        range=(1, 10),
        doc="The network looks for everything in every Nth frame, and between them follows the ball.",
    )
    ball_score: float = param(0.6, range=(0.05, 0.99), doc="The least that the network must give a ball.")
    robot_score: float = param(0.4, range=(0.05, 0.99), doc="Likewise for a robot.")
    post_score: float = param(0.4, range=(0.05, 0.99), doc="Likewise for the foot of a post.")
    attitude_sd: float = param(
        0.008,
        unit="rad",
        range=(0.001, 0.2),
        doc="With the network: error of the camera's known pitch and yaw.",
    )
