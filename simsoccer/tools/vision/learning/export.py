"""The network as an ONNX file, and back. It holds each weight under its PyTorch name, in half precision."""

from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from onnx import TensorProto, helper, numpy_helper

from simsoccer.agents.vision.modern.feeding import CLASSES
from simsoccer.agents.vision.modern.network import MODEL_FILE, PRODUCER, THRESHOLDS, Network
from simsoccer.core.errors import InputError
from simsoccer.core.output import whole_file
from simsoccer.tools.vision.learning import model as net
from simsoccer.tools.vision.learning.model import COUNT, Layer, Model

_STORED = ("weight", "bias", "running_mean", "running_var")


class _Graph:
    def __init__(self, model: Model) -> None:
        self._model, self.nodes = model, list[onnx.NodeProto]()
        self.constants = [
            numpy_helper.from_array(value.numpy().astype(np.float16), name)
            for name, value in _weights(model).items()
        ]

    def node(self, kind: str, *inputs: Any, **attributes: Any) -> str:
        """An input that is no name is a constant. Gives the name of the first output."""
        names, name = [self._name(each) for each in inputs], f"{kind}{len(self.nodes)}"
        outputs = [name, f"{name}_places"][: 1 + (kind == "TopK")]
        self.nodes.append(helper.make_node(kind, names, outputs, **attributes))
        return name

    def floats(self, name: str) -> str:
        return self.node("Cast", name, to=TensorProto.FLOAT)

    def part(self, values: str, axis: int, first: int, after: int) -> str:
        return self.node("Slice", values, [first], [after], [axis])

    def layers(self, name: str, values: str, input_scale: float | None = None) -> str:
        for number, layer in enumerate(self._model.get_submodule(name).children()):
            assert isinstance(layer, Layer)
            weight = self.node("Reshape", self.floats(f"{name}.{number}.weight"), layer.shape)
            bias = []
            if (
                input_scale is not None and number == 0
            ):  # Centring the bytes costs nothing inside the first layer.
                weight = self.node("Mul", weight, input_scale)
                bias = [self.node("Mul", self.node("ReduceSum", weight, [1, 2, 3], keepdims=0), -128.0)]
            values = self.node(
                "Conv",
                values,
                weight,
                *bias,
                strides=[layer.stride] * 2,
                pads=[layer.padding] * 4,
                group=layer.groups,
            )
            norms = (self.floats(f"{name}.{number}.norm.{key}") for key in _STORED)
            values = self.node("Relu", self.node("BatchNormalization", values, *norms))
        return values

    def last_layer(self, name: str, values: str) -> str:
        return self.node("Conv", values, self.floats(f"{name}.weight"), self.floats(f"{name}.bias"))

    def doubled(self, values: str) -> str:
        rounding = {
            "mode": "nearest",
            "coordinate_transformation_mode": "asymmetric",
            "nearest_mode": "floor",
        }
        return self.node("Resize", values, "", [1.0, 1.0, 2.0, 2.0], **rounding)

    def corners(self, centres: str, sizes: str) -> str:
        half = self.node("Mul", sizes, 0.5)
        return self.node("Concat", self.node("Sub", centres, half), self.node("Add", centres, half), axis=1)

    def _name(self, given: Any) -> str:
        if isinstance(given, str):
            return given
        values, name = np.asarray(given), f"constant{len(self.constants)}"
        kind = np.float32 if values.dtype.kind == "f" else np.int64
        self.constants.append(numpy_helper.from_array(values.astype(kind), name))
        return name


def as_onnx(model: Model) -> bytes:
    graph = _Graph(model)
    detections = _refined(graph, *_proposals(graph, _cells(graph)))
    graph.nodes.append(helper.make_node("Identity", [detections], ["detections"]))
    graph.constants.append(numpy_helper.from_array(np.array(net.LEAST_LOGITS, np.float32), THRESHOLDS))
    inputs = [
        helper.make_tensor_value_info("image", TensorProto.UINT8, (1, 3, "height", "width")),
        helper.make_tensor_value_info("luma", TensorProto.UINT8, (1, 1, "full_height", "full_width")),
        helper.make_tensor_value_info(THRESHOLDS, TensorProto.FLOAT, (COUNT,)),  # It has a default.
    ]
    outputs = [helper.make_tensor_value_info("detections", TensorProto.FLOAT, ("count", 6))]
    whole = helper.make_model(
        helper.make_graph(graph.nodes, "detector", inputs, outputs, graph.constants),
        producer_name=PRODUCER, opset_imports=[helper.make_opsetid("", 17)], ir_version=8,
    )  # fmt: skip
    helper.set_model_props(whole, {"names": repr(dict(enumerate(CLASSES)))})
    onnx.checker.check_model(whole)
    return bytes(whole.SerializeToString())


def save_model(model: Model, path: Path) -> None:
    with whole_file(path, MODEL_FILE, make_folder=True) as file:
        file.write(as_onnx(model))


def load_model(path: Path) -> Model:
    Network(path)  # It explains a missing or damaged file.
    stored = {each.name: numpy_helper.to_array(each) for each in onnx.load(path).graph.initializer}
    model = Model()
    for name, value in _weights(model).items():
        if name not in stored or stored[name].shape != value.shape:
            raise InputError(
                f"{path}: is not of the shipped network's design, so it cannot be trained further here. "
                "Start from the shipped one, or from a model that `vision train` wrote."
            )
        value.copy_(torch.from_numpy(stored[name].astype(np.float32)))
    return model


def _weights(model: Model) -> dict[str, torch.Tensor]:
    return {name: value for name, value in model.state_dict().items() if name.endswith(_STORED)}


def _cells(graph: _Graph) -> str:
    fine = graph.layers("fine", graph.floats("image"), net.INPUT_SCALE)
    middle = graph.layers("middle", fine)
    middle = graph.layers(
        "back_to_middle", graph.node("Add", middle, graph.doubled(graph.layers("coarse", middle)))
    )
    return graph.last_layer(
        "cells", graph.layers("back_to_fine", graph.node("Add", fine, graph.doubled(middle)))
    )


def _proposals(graph: _Graph, cells: str) -> tuple[str, str, str, str]:
    """Logits, classes, centres and sizes. There is always at least one, since a batch cannot be empty."""
    node = graph.node
    logits, highest = (
        graph.part(each, 1, 0, COUNT)
        for each in (cells, node("MaxPool", cells, kernel_shape=[3, 3], pads=[1] * 4))
    )
    margins = node("Sub", logits, node("Reshape", THRESHOLDS, [1, COUNT, 1, 1]))
    peaks = node("Reshape", node("Sub", margins, node("Mul", node("Sub", highest, logits), 1e6)), [-1])
    likely = node("ReduceSum", graph.floats(node("Greater", peaks, 0.0)))
    count = node("Cast", node("Clip", likely, 1.0, float(net.MOST_PROPOSALS)), to=TensorProto.INT64)
    best = node("TopK", peaks, count)
    places, columns = node("Unsqueeze", f"{best}_places", [1]), node("Shape", cells, start=3)
    area = node("Mul", node("Shape", cells, start=2, end=3), columns)
    classes, cell = node("Div", places, area), node("Mod", places, area)
    channels = node("Add", node("Mul", classes, 4), np.arange(COUNT, COUNT + 4))
    numbers = node("Gather", node("Reshape", cells, [-1]), node("Add", node("Mul", channels, area), cell))
    corner = graph.floats(node("Concat", node("Mod", cell, columns), node("Div", cell, columns), axis=1))
    centres = node(
        "Mul", node("Add", node("Add", corner, 0.5), graph.part(numbers, 1, 0, 2)), float(net.CELL)
    )
    sizes = node("Mul", node("Exp", node("Clip", graph.part(numbers, 1, 2, 4), -3.0, 4.0)), net.TYPICAL)
    return (
        node("Add", node("Unsqueeze", best, [1]), node("Gather", THRESHOLDS, classes)),
        classes,
        centres,
        sizes,
    )


def _refined(graph: _Graph, logits: str, classes: str, centres: str, sizes: str) -> str:
    node, framing = graph.node, np.array(net.FRAMING)
    flat = node("Squeeze", classes, [1])
    spans, shifts = (
        node("Mul", sizes, node("Gather", each, flat)) for each in (framing[:, :2], framing[:, 2:])
    )
    scale = graph.floats(node("Div", node("Shape", "luma", start=3), node("Shape", "image", start=3)))
    patches = node(
        "RoiAlign", graph.floats("luma"),
        node("Mul", graph.corners(node("Add", centres, shifts), spans), scale),
        node("Mul", flat, 0), output_height=net.PATCH, output_width=net.PATCH, sampling_ratio=1,
    )  # fmt: skip
    patches = node("InstanceNormalization", patches, [1.0], [0.0], epsilon=net.NOISE_VARIANCE)
    verdicts = node("Flatten", graph.last_layer("verdicts", graph.layers("refiner", patches)))
    own = node("GatherElements", verdicts, node("Add", node("Mul", classes, 5), np.arange(5)), axis=1)
    score = node("Sigmoid", node("Add", graph.part(own, 1, 0, 1), node("Mul", logits, net.PROPOSER_WEIGHT)))
    centres = node("Add", centres, node("Mul", sizes, graph.part(own, 1, 1, 3)))
    sizes = node("Mul", sizes, node("Exp", node("Clip", graph.part(own, 1, 3, 5), -1.0, 1.0)))
    return node("Concat", graph.corners(centres, sizes), score, graph.floats(classes), axis=1)
