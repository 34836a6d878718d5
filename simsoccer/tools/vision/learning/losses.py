"""What both stages should have said about a batch of frames, and how far off they were."""

from collections.abc import Sequence
from math import exp, log

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from simsoccer.agents.vision.frame import Bytes
from simsoccer.agents.vision.modern.feeding import Feed
from simsoccer.core.compiled import kernel
from simsoccer.sensors.camera.raycast import Singles
from simsoccer.tools.vision.learning.examples import Example
from simsoccer.tools.vision.learning.model import (
    CELL,
    COUNT,
    PROPOSER_WEIGHT,
    TYPICAL,
    Model,
    cut_patches,
    proposals,
)

_PEAKS, _LEAST_LOGIT = 7, -3.2  # of the proposals that the refiner learns from
_JITTER = (0.12, 0.12, 0.18, 0.18)  # of the true boxes that it learns from as well


def losses(model: Model, examples: Sequence[Example]) -> dict[str, Tensor]:
    """The frames may differ in size, but must be alike once they are reduced."""
    feeds = [Feed(each.planes.shape[2], each.planes.shape[1]) for each in examples]
    truths = np.zeros((len(examples), max(1, *(len(each.labels) for each in examples)), 6), np.float32)
    truths[:, :, 2:4], truths[:, :, 4] = 1, -1
    for feed, (planes, labels), truth in zip(feeds, examples, truths, strict=True):
        feed.fill(planes)
        starts, ends = labels[:, :2] / feed.scale, labels[:, 2:4] / feed.scale
        truth[: len(labels)] = np.hstack(((starts + ends) / 2, np.maximum(ends - starts, 1), labels[:, 4:]))
    images = np.empty((len(feeds), *feeds[0].image.shape[2:], 3), np.uint8)
    for feed, image in zip(feeds, images, strict=True):
        _interleave(feed.image.reshape(3, -1), image.reshape(-1))
    cells = model.propose(torch.from_numpy(images).permute(0, 3, 1, 2))
    return _proposer_losses(cells, truths) | _refiner_losses(
        model, cells.detach(), torch.from_numpy(truths), feeds
    )


@kernel
def _interleave(planes: Bytes, pixels: Bytes) -> None:
    """PyTorch convolves pixels faster than planes, but is slow to turn one into the other."""
    one, luma, blue, red = np.uint64(1), planes[0], planes[1], planes[2]
    for at in range(np.uint64(len(luma))):
        first = at + at + at
        pixels[first], pixels[first + one], pixels[first + one + one] = luma[at], blue[at], red[at]


def _proposer_losses(cells: Tensor, truths: Singles) -> dict[str, Tensor]:
    """CenterNet's: a focal loss that forgives cells near a centre, and the absolute error of the boxes."""
    wanted = np.zeros((len(cells), COUNT, 7, *cells.shape[2:]), np.float32)
    _mark(truths, wanted)
    near, free, weights, boxes = torch.split(torch.from_numpy(wanted), [1, 1, 1, 4], 2)
    logits, centres = cells[:, :COUNT, None].contiguous(), near == 1
    chance, count = logits.sigmoid(), max(1, int(centres.sum()))
    hits = (1 - chance[centres]).square() * functional.softplus(-logits[centres])
    misses = (1 - near).square().square() * (1 - free) * chance.square() * functional.softplus(logits)
    image, kind, _, row, column = weights.nonzero(as_tuple=True)
    given = cells[image[:, None], COUNT + 4 * kind[:, None] + torch.arange(4), row[:, None], column[:, None]]
    true = boxes[image, kind, :, row, column]
    units = functional.pad((TYPICAL / CELL * true[:, 2:].exp()).clamp(min=1), (0, 2), value=1.0)
    errors = ((given - true).abs() / units).sum(1) * weights[image, kind, 0, row, column]
    return {"centres": (hits.sum() + misses.sum()) / count, "boxes": 0.4 * errors.sum() / count}


@kernel
def _mark(truths: Singles, wanted: Singles) -> None:
    """For each class and cell: its nearness to a centre, 1 if it may err, its box's weight, and its box."""
    rows, columns = wanted.shape[3:]
    for image in range(len(truths)):
        for x, y, width, height, kind, counts in truths[image]:
            if kind < 0:
                continue
            planes, sd_x, sd_y = wanted[image, int(kind)], 0.55 + width / CELL / 9, 0.55 + height / CELL / 9
            column, row = min(int(x / CELL), columns - 1), min(int(y / CELL), rows - 1)
            for v in range(max(0, row - int(3 * sd_y)), min(rows, row + int(3 * sd_y) + 1)):
                for u in range(max(0, column - int(3 * sd_x)), min(columns, column + int(3 * sd_x) + 1)):
                    near = exp(-0.5 * (((u - column) / sd_x) ** 2 + ((v - row) / sd_y) ** 2))
                    if not counts:
                        planes[1, v, u] = 1
                    elif near > planes[0, v, u]:
                        planes[0, v, u], planes[2, v, u] = near, near * (near > 0.2) * 0.4 / (sd_x * sd_y)
                        planes[3, v, u], planes[4, v, u] = x / CELL - u - 0.5, y / CELL - v - 0.5
                        planes[5, v, u], planes[6, v, u] = log(width / TYPICAL), log(height / TYPICAL)


def _refiner_losses(model: Model, cells: Tensor, truths: Tensor, feeds: Sequence[Feed]) -> dict[str, Tensor]:
    logits, classes, boxes = proposals(cells, _PEAKS)
    used = logits > _LEAST_LOGIT
    used[:, 0] = True
    # Some true boxes, a little off, make up for those that the proposer misses.
    noise, kinds = (
        torch.randn(*truths.shape[:2], 4) * torch.tensor(_JITTER),
        truths[..., 4].long().clamp(min=0),
    )
    jittered = torch.cat(
        (truths[..., :2] + noise[..., :2] * truths[..., 2:4], truths[..., 2:4] * noise[..., 2:].exp()), -1
    )
    column, row = ((truths[..., axis] / CELL).long().clamp(0, cells.shape[3 - axis] - 1) for axis in (0, 1))
    logits = torch.cat((logits, cells[torch.arange(len(cells))[:, None], kinds, row, column]), 1)
    classes, boxes = torch.cat((classes, kinds), 1), torch.cat((boxes, jittered), 1)
    used = torch.cat((used, (truths[..., 5] > 0) & (torch.rand(kinds.shape) < 0.3)), 1)

    shifts = truths[:, None, :, :2] - boxes[:, :, None, :2]
    growth = (truths[:, None, :, 2:4] / boxes[:, :, None, 2:]).log()
    apart = torch.maximum(
        (shifts.abs() / (truths[:, None, :, 2:4] + 3)).amax(-1), 0.5 * growth.abs().amax(-1)
    )
    apart, nearest = torch.where(truths[:, None, :, 4] == classes[..., None], apart, 9.0).min(-1)
    right = (apart < 0.36) & (truths[..., 5].gather(1, nearest) > 0)
    used &= right | (apart > 0.6)
    used[0, 0] = used[-1, 1] = True  # Batch normalisation needs two.
    corrections = torch.cat((shifts / boxes[:, :, None, 2:], growth), -1).take_along_dim(
        nearest[..., None, None], 2
    )

    size = torch.tensor(feeds[0].image.shape[:1:-1])
    patches = [
        cut_patches(torch.from_numpy(feed.luma), boxes[image][used[image]], classes[image][used[image]], size)
        for image, feed in enumerate(feeds)
        if used[image].any()
    ]
    # Batches come in a few sizes only, since PyTorch keeps compiled code for each.
    order = torch.arange(-(-int(used.sum()) // 16) * 16) % int(used.sum())
    verdicts, right = model.refine(torch.cat(patches)[order], classes[used][order]), right[used][order]
    final = verdicts[:, 0] + PROPOSER_WEIGHT * logits[used][order]
    errors = (verdicts[:, 1:] - corrections[used][order, 0])[right].abs() * torch.tensor((2.0, 2.0, 1.0, 1.0))
    return {
        "verdicts": 2 * functional.binary_cross_entropy_with_logits(final, right.float()),
        "corrections": errors.sum() / max(1, len(errors)),
    }
