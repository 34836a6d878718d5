"""The network, in PyTorch. `export` writes the same steps as an ONNX graph.

It has two stages. The proposer is fully convolutional: for each cell of 8 pixels and each class it gives a
logit that a thing has its centre there, and that thing's box, as in CenterNet. The refiner then looks at
a patch of full-size luma round each proposal, scaled to 32 pixels, and corrects its logit and its box.
"""

from typing import cast

import torch
from torch import Tensor, nn
from torch.nn import functional

from simsoccer.agents.vision.modern.feeding import CLASSES

CELL, PATCH = 8, 32  # pixels
TYPICAL = 16.0  # pixels; a box's sides are this times the exponential of the proposer's numbers
MOST_PROPOSALS, LEAST_LOGITS = 12, (-2.5, -1.6, -2.1)  # of those that are refined; by class
PROPOSER_WEIGHT = 0.5  # of its logit in the final one
NOISE_VARIANCE = 16.0  # of luma, which keeps a blank patch from being stretched to full contrast
INPUT_SCALE = 1 / 64
# By class: a patch's width and height, and how far its centre is right of and below the box's, in boxes.
FRAMING = ((2.0, 2.0, 0.0, 0.0), (1.7, 1.4, 0.0, 0.0), (5.0, 6.5, 0.0, -1.4))
COUNT = len(CLASSES)


class Layer(nn.Module):
    """A convolution, batch normalisation and ReLU. Its weights are a matrix, which Muon needs."""

    def __init__(
        self, inputs: int, outputs: int, size: int, stride: int = 1, *, depthwise: bool = False
    ) -> None:
        super().__init__()
        self.groups = inputs if depthwise else 1
        self.shape = outputs, inputs // self.groups, size, size
        self.stride, self.padding = stride, (size - stride + 1) // 2
        fan_in = inputs // self.groups * size * size
        self.weight = nn.Parameter(torch.randn(outputs, fan_in) / fan_in**0.5)
        self.norm = nn.BatchNorm2d(outputs)

    def forward(self, values: Tensor) -> Tensor:
        weight = self.weight.view(self.shape).contiguous(memory_format=torch.channels_last)
        values = functional.conv2d(values, weight, None, self.stride, self.padding, 1, self.groups)
        return functional.relu(self.norm(values), inplace=True)


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(Layer(3, 16, 4, 4), Layer(16, 32, 3, 2))  # one value for 8 pixels
        self.middle = nn.Sequential(Layer(32, 48, 3, 2), Layer(48, 48, 3))  # for 16
        self.coarse = nn.Sequential(Layer(48, 64, 3, 2), Layer(64, 64, 3), Layer(64, 48, 3))  # for 32
        self.back_to_middle = nn.Sequential(Layer(48, 48, 3, depthwise=True), Layer(48, 32, 1))
        self.back_to_fine = nn.Sequential(Layer(32, 32, 3, depthwise=True), Layer(32, 32, 1))
        self.cells = nn.Conv2d(32, 5 * COUNT + 1, 1)  # Logits, then each class's box. 16 fill a vector.
        self.refiner = nn.Sequential(
            Layer(1, 16, 4, 2),
            Layer(16, 32, 3, 2),
            Layer(32, 32, 3),
            Layer(32, 64, 3, 2),
            Layer(64, 80, 4, 4),
        )
        self.verdicts = nn.Conv2d(80, 5 * COUNT, 1)  # for each class, a logit and the box's correction
        with torch.no_grad():
            cast(Tensor, self.cells.bias)[:COUNT] = -4.0

    def propose(self, images: Tensor) -> Tensor:
        """From bytes of Y, Cb and Cr, to the logits and boxes of all cells."""
        kind = torch.bfloat16 if torch.is_autocast_enabled("cpu") else torch.float32
        fine = self.fine(images.to(kind).sub_(128).mul_(INPUT_SCALE))
        middle = self.middle(fine)
        middle = self.back_to_middle(middle + functional.interpolate(self.coarse(middle), scale_factor=2.0))
        fine = self.back_to_fine(fine + functional.interpolate(middle, scale_factor=2.0))
        with torch.autocast("cpu", enabled=False):
            return cast(Tensor, self.cells(fine.float()))

    def refine(self, patches: Tensor, classes: Tensor) -> Tensor:
        """A row for each patch: what to add to the logit, the shift in boxes, and the growth's logarithms."""
        features = self.refiner(functional.instance_norm(patches, eps=NOISE_VARIANCE))
        with torch.autocast("cpu", enabled=False):
            verdicts: Tensor = self.verdicts(features.float()).view(-1, COUNT, 5)
        return verdicts[torch.arange(len(classes)), classes]


def proposals(cells: Tensor, count: int) -> tuple[Tensor, Tensor, Tensor]:
    """The logits, classes and boxes of each image's highest peaks. A box is its centre and its size."""
    images, _, rows, columns = cells.shape
    peaks = torch.where(cells == functional.max_pool2d(cells, 3, 1, 1), cells, -20.0)[:, :COUNT]
    best, places = peaks.reshape(images, -1).topk(count)
    classes, cell = places // (rows * columns), places % (rows * columns)
    numbers = cells[:, COUNT : 5 * COUNT].reshape(images, COUNT, 4, -1)[
        torch.arange(images)[:, None], classes, :, cell
    ]
    centres = (torch.stack((cell % columns, cell // columns), -1) + 0.5 + numbers[..., :2]) * CELL
    return best, classes, torch.cat((centres, TYPICAL * numbers[..., 2:].clamp(-3, 4).exp()), -1)


def cut_patches(luma: Tensor, boxes: Tensor, classes: Tensor, size: Tensor) -> Tensor:
    """From one image's luma. `size` is the width and height of the image in which the boxes lie."""
    framing, steps = torch.tensor(FRAMING)[classes], (torch.arange(PATCH) + 0.5) / PATCH - 0.5
    centres, spans = boxes[:, :2] + boxes[:, 2:] * framing[:, 2:], boxes[:, 2:] * framing[:, :2]
    square = torch.stack(torch.meshgrid(steps, steps, indexing="xy"), -1)
    grid = (centres[:, None, None] + spans[:, None, None] * square) * (2 / size) - 1
    patches = functional.grid_sample(luma.float(), grid.view(1, -1, PATCH, 2), align_corners=False)
    return patches.view(-1, 1, PATCH, PATCH)
