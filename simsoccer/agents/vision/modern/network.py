"""Run an ONNX detector on an image: the shipped one, an adapted one, or a team's own.

docs/detector.md gives the inputs and outputs that a model may have.
"""

import ast
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern.feeding import CLASSES, WIDTH, Feed, class_named
from simsoccer.core.errors import InputError
from simsoccer.core.output import Kind

SHIPPED = Path(__file__).with_name("detector.onnx")
PRODUCER = "simsoccer"
MODEL_FILE = Kind("a model that `vision train` wrote", rb"\x08.\x12\x09" + PRODUCER.encode())
THRESHOLDS = "least_logits"  # an optional input of ours: by class, what a proposal needs to be looked at
_BALLS_ONLY = np.array([-2.5, 99.0, 99.0], np.float32)
_SAME = 0.45  # the overlap from which two boxes of a class are one thing
_HELD = 0.8  # or the share of the smaller one that lies in the other
_SURE = 0.7
_MOST = 40  # candidates that are looked at
_SEE = "See docs/detector.md for what a model must take and give."

Box = tuple[float, float, float, float]


class Object(NamedTuple):
    kind: int  # an index into `CLASSES`
    score: float
    box: Box  # x0, y0, x1 and y1, in the image's pixels

    @property
    def centre(self) -> tuple[float, float]:
        return (self.box[0] + self.box[2]) / 2, (self.box[1] + self.box[3]) / 2


class _Model(NamedTuple):
    session: Any
    inputs: list[str]
    size: tuple[int, int] | None  # width and height, if they are fixed
    takes_rgb: bool
    takes_thresholds: bool
    kinds: dict[int, int]  # by its own number of a class


class Network:
    """Opening it tries the model, so a bad file is refused at once. All of a process share one session."""

    def __init__(self, path: Path = SHIPPED) -> None:
        try:
            self._model = _open(path, path.stat().st_mtime_ns)
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}. Name an ONNX file.") from None
        self._path, self._feeds = path, dict[tuple[int, ...], Feed]()
        self.find(np.zeros((3, 64, 64), np.uint8), (1.0,) * len(CLASSES))

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._path,)

    def find(self, planes: Bytes, least: tuple[float, ...], wanted_width: int = WIDTH) -> list[Object]:
        """What scores at least its class's entry of `least`, the best first."""
        model, (_, height, width) = self._model, planes.shape
        if model.size is None:
            if (feed := self._feeds.get(key := (width, height, wanted_width))) is None:
                feed = self._feeds[key] = Feed(*key)
            feed.fill(planes)
            image, scale = feed.image, float(feed.scale)
        else:
            image, scale = _letterboxed(planes, *model.size)
        given: dict[str, NDArray[Any]] = {model.inputs[0]: _as_rgb(image) if model.takes_rgb else image}
        if len(model.inputs) > 1:
            given["luma"] = self._feeds[width, height, wanted_width].luma
        if model.takes_thresholds and min(least[1:]) > 1:
            given[THRESHOLDS] = _BALLS_ONLY
        try:
            output = model.session.run(None, given)[0]
        except Exception as error:  # onnxruntime's errors share no other base.
            raise InputError(f"{self._path}: fails on an image: {_cause(error)}. {_SEE}") from None
        found: list[Object] = []
        for x0, y0, x1, y1, score, number in self._rows(output, min(least)):
            if (kind := model.kinds.get(number)) is not None and score >= least[kind]:
                box = (
                    max(x0 * scale, 0.0),
                    max(y0 * scale, 0.0),
                    min(x1 * scale, width),
                    min(y1 * scale, height),
                )
                if (
                    box[2] > box[0]
                    and box[3] > box[1]
                    and not any(o.kind == kind and _same(o.box, box, score) for o in found)
                ):
                    found.append(Object(kind, score, box))
        return found

    def _rows(self, output: NDArray[Any], least: float) -> list[Any]:
        table = output[0] if output.ndim == 3 and len(output) == 1 else output
        if table.ndim == 2 and table.shape[1] > table.shape[0] > 4 and table.shape[1] != 6:  # as YOLOv8's
            table = table[:, table[4:].max(axis=0) >= least]
            centres, halves, scores = table[:2], table[2:4] / 2, table[4:]
            table = np.vstack(
                (centres - halves, centres + halves, scores.max(axis=0), scores.argmax(axis=0))
            ).T
        elif table.ndim != 2 or table.shape[1] != 6:
            raise InputError(
                f"{self._path}: gives an array of shape {output.shape}, which holds no boxes. {_SEE}"
            )
        return sorted(table.tolist(), key=lambda row: -row[4])[:_MOST]


def overlap(a: Box, b: Box) -> float:
    """The intersection over the union."""
    shared = _shared(a, b)
    return shared and shared / (_area(a) + _area(b) - shared)


def _area(box: Box) -> float:
    return (box[2] - box[0]) * (box[3] - box[1])


def _shared(a: Box, b: Box) -> float:
    return max(0.0, min(a[2], b[2]) - max(a[0], b[0])) * max(0.0, min(a[3], b[3]) - max(a[1], b[1]))


def _same(a: Box, b: Box, score: float) -> bool:
    """A sure box within another may be a far robot that shows beside a near one."""
    return overlap(a, b) > _SAME or (score < _SURE and _shared(a, b) > _HELD * min(_area(a), _area(b)))


@lru_cache(maxsize=8)
def _open(path: Path, _modified: int) -> _Model:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # so that a seed repeats
    options.log_severity_level = 4
    options.enable_mem_pattern = False  # The number of proposals changes in every frame.
    data = path.read_bytes()
    try:
        session = onnxruntime.InferenceSession(data, options, ["CPUExecutionProvider"])
    except Exception as error:
        raise InputError(
            f"{path}: is no ONNX model, or a damaged one: {_cause(error)}. Export it again, as one file."
        ) from None
    first, *others = session.get_inputs() or [None]
    if (
        first is None
        or len(first.shape) != 4
        or first.shape[1] != 3
        or (isinstance(first.shape[0], int) and first.shape[0] > 1)
    ):
        takes = "no input" if first is None else f"an array of shape {tuple(first.shape)}"
        raise InputError(f"{path}: takes {takes}, and not an image of shape (1, 3, height, width). {_SEE}")
    if first.type not in ("tensor(uint8)", "tensor(float)"):
        raise InputError(f"{path}: takes {first.type}. Export it for float32 or uint8. {_SEE}")
    size = first.shape[3], first.shape[2]
    fixed = all(isinstance(each, int) for each in size)
    if (names := [each.name for each in others]) not in ([], [] if fixed else ["luma"]):
        raise InputError(f"{path}: also takes {', '.join(names)}, which vision cannot give it. {_SEE}")
    optional = THRESHOLDS in (each.name for each in session.get_overridable_initializers())
    kinds = _kinds(path, session.get_modelmeta().custom_metadata_map.get("names"))
    return _Model(
        session, [first.name, *names], size if fixed else None, first.type == "tensor(float)", optional, kinds
    )


def _kinds(path: Path, names: str | None) -> dict[int, int]:
    if names is None:
        return {number: number for number in range(len(CLASSES))}
    try:
        listed = ast.literal_eval(names)
        pairs = listed.items() if isinstance(listed, dict) else enumerate(listed)
        kinds = {int(number): kind for number, name in pairs if (kind := class_named(str(name))) is not None}
    except (ValueError, SyntaxError, TypeError):
        kinds = {}
    if not kinds:
        raise InputError(f"{path}: its classes, {names[:80]}, hold none of {', '.join(CLASSES)}. {_SEE}")
    return kinds


def _cause(error: Exception) -> str:
    return str(error).split(" : ")[-1].strip().splitlines()[0].rstrip(".")[:160]


def _letterboxed(planes: Bytes, width: int, height: int) -> tuple[Bytes, float]:
    """Scaled to fit, at the top left."""
    from PIL import Image as Pillow

    scale, image = (
        max(planes.shape[2] / width, planes.shape[1] / height),
        np.full((1, 3, height, width), 128, np.uint8),
    )
    size, image[0, 0] = (max(1, round(planes.shape[2] / scale)), max(1, round(planes.shape[1] / scale))), 0
    for source, target in zip(planes, image[0], strict=True):
        target[: size[1], : size[0]] = Pillow.fromarray(source).resize(size, Pillow.Resampling.BILINEAR)
    return image, scale


def _as_rgb(image: Bytes) -> NDArray[Any]:
    from simsoccer.core.pixels import as_rgb

    return np.ascontiguousarray(as_rgb(image[0].transpose(1, 2, 0)).transpose(2, 0, 1)[None]) / np.float32(
        255
    )
