"""How many labelled things a detector finds, and how many it invents."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path

from simsoccer.agents.vision.modern.detector import Detector
from simsoccer.agents.vision.modern.feeding import CLASSES, ROBOT
from simsoccer.agents.vision.modern.network import Box, Object, overlap
from simsoccer.agents.vision.params import VisionParams
from simsoccer.sensors.camera.raycast import Singles
from simsoccer.tools.vision.detecting_modern import look_at
from simsoccer.tools.vision.learning.label_files import Labelled

_ROBOT_OVERLAP = 0.4


@dataclass(slots=True)
class Score:
    frames: int = 0
    labelled: int = 0
    found: int = 0
    false: int = 0

    @property
    def share_found(self) -> float | None:
        return self.found / self.labelled if self.labelled else None

    @property
    def false_per_frame(self) -> float:
        return self.false / max(self.frames, 1)

    def __add__(self, other: "Score") -> "Score":
        return Score(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def __str__(self) -> str:
        share = "" if self.share_found is None else f" ({self.share_found:.0%})"
        return f"{self.found} of {self.labelled}{share}, {self.false_per_frame:.3f} false a frame"


def score(frames: Iterable[tuple[Sequence[Object], Singles]]) -> dict[str, Score]:
    """By class, for each frame's detections and its `Example.labels`. One label answers for one detection."""
    scores = [Score() for _ in CLASSES]
    for objects, labels in frames:
        for kind, total in enumerate(scores):
            left = [
                ((x0, y0, x1, y1), counts) for x0, y0, x1, y1, of, counts in labels.tolist() if of == kind
            ]
            total.frames += 1
            total.labelled += sum(bool(counts) for _, counts in left)
            for seen in (each for each in objects if each.kind == kind):
                fitting = [label for label in left if _fits(seen, label[0], label[1])]
                if fitting:
                    left.remove(
                        best := max(fitting, key=lambda label: (label[1], overlap(seen.box, label[0])))
                    )
                    total.found += bool(best[1])
                else:
                    total.false += 1
    return dict(zip(CLASSES, scores, strict=True))


def score_model(model: Path, frames: Iterable[Labelled], params: VisionParams) -> dict[str, Score]:
    """As `vision detect` would."""
    detector = Detector(replace(params, model=str(model), lines=False))

    def found(frame: Labelled) -> list[Object]:
        seen = look_at(frame.picture, detector)
        return [
            Object(kind, value, (a * seen.scale, b * seen.scale, c * seen.scale, d * seen.scale))
            for kind, value, (a, b, c, d) in seen.objects
        ]

    return score((found(each), each.labels) for each in frames)


def _fits(seen: Object, box: Box, counts: bool) -> bool:
    """A ball or a post by its centre, and a robot by its overlap."""
    if not counts:
        return overlap(seen.box, box) > 0
    if seen.kind == ROBOT:
        return overlap(seen.box, box) >= _ROBOT_OVERLAP
    return box[0] <= seen.centre[0] <= box[2] and box[1] <= seen.centre[1] <= box[3]
