"""Goals, their posts, and the gaps beside the keeper. A goal is a coloured box, or posts and a crossbar."""

import numpy as np

from simsoccer.agents.vision.colours import BLUE, GREEN, NAVY, ORANGE, RED, YELLOW
from simsoccer.agents.vision.frame import (
    AREA,
    BOTTOM,
    COLOUR,
    GAP,
    GOAL,
    HORIZON,
    LEFT,
    OWNER,
    POSED,
    POST,
    RIGHT,
    SLOPE,
    SPLAY,
    SUM_X,
    TOP,
    UNIT,
    Bytes,
)  # fmt: skip
from simsoccer.core.compiled import Floats, Ints, kernel

_COLUMNS = 40
_MOST_GAPS = 4
_STRIDES = 8


@kernel
def find_goals(
    classes: Bytes, regions: Ints, region_count: int, edge: Floats, view: Floats, found: Floats, count: int
) -> int:
    """At most one goal of each colour: the largest piece that stands on the field, and those beside it."""
    for colour in range(BLUE, YELLOW + 1):
        left = top = right = bottom = area = 0
        for index in range(region_count):
            piece = regions[index]
            if piece[COLOUR] != colour or piece[OWNER] or piece[AREA] < (4 if area else 16 * view[UNIT] ** 2):
                continue
            if not area:
                if not _stands(classes, piece, edge, view):
                    continue
                left, top, right, bottom = piece[LEFT], piece[TOP], piece[RIGHT], piece[BOTTOM]
            else:
                tall = bottom - top
                span = max(right, piece[RIGHT]) - min(left, piece[LEFT])
                if (top > 0 and span > 3.3 * tall + 2) or not _stands(classes, piece, edge, view):
                    continue
                left, right = min(left, piece[LEFT]), max(right, piece[RIGHT])
                top, bottom = min(top, piece[TOP]), max(bottom, piece[BOTTOM])
            area += piece[AREA]
            piece[OWNER] = 1
        if area:
            out = found[count]
            out[0], out[1], out[2], out[3] = GOAL, colour, 0.0, min(1.0, 0.5 + area / (400 * view[UNIT] ** 2))
            out[4], out[5], out[6], out[7] = left, top, right, bottom
            count = _survey(classes, view, found, count)
    return count


@kernel
def _stands(classes: Bytes, piece: Ints, edge: Floats, view: Floats) -> bool:
    """Whether a region has its foot on the field and rises above the field's edge."""
    height, width = classes.shape
    x = piece[SUM_X] // (2 * piece[AREA])
    tall, wide = piece[BOTTOM] - piece[TOP], piece[RIGHT] - piece[LEFT]
    rim, thick = max(edge[x], 0.0), piece[AREA] / tall
    if piece[BOTTOM] < view[HORIZON] + view[SLOPE] * (x - width / 2) or tall < 3 * view[UNIT]:
        return False
    if piece[TOP] > rim + 2 * view[UNIT] or piece[BOTTOM] < rim - 2 * view[UNIT]:
        return False
    if piece[BOTTOM] - rim > 9 * thick or thick < 2 * view[UNIT]:  # a stripe on the carpet, or a fringe
        return False
    if piece[BOTTOM] == height:
        return bool(wide > width / 4 and piece[AREA] > height * width / 20)
    footed = 0
    for k in range(12):
        x = piece[LEFT] + (2 * k + 1) * wide // 24
        y = piece[BOTTOM] - 1
        while y >= piece[TOP] and classes[y, x] != piece[COLOUR]:
            y -= 1
        for below in range(
            y + 1, min(y + 3 + int(2 * view[UNIT]) + tall // 8, height) if y >= piece[TOP] else 0
        ):
            if classes[below, x] == GREEN:
                footed += 1
                break
    return footed > 0


@kernel
def _column(
    classes: Bytes, colour: int, x: float, lean: float, top: int, bottom: int
) -> tuple[int, int, int]:
    """The first row of the colour, the row after its last, and its pixels, on a line from x in row 0."""
    first, last, pixels = 0, 0, 0
    for y in range(max(top, 0), min(bottom, classes.shape[0])):
        column = x + lean * y
        if 0 <= column < classes.shape[1] and classes[y, int(column)] == colour:
            first, last, pixels = first if pixels else y, y + 1, pixels + 1
    return first, last, pixels


@kernel
def _descend(classes: Bytes, colour: int, x: float, lean: float, start: int) -> tuple[int, int, int]:
    """Go down such a line to the carpet. Gives that row, and the pixels of the goal and of what hides it."""
    goal = other = 0
    for y in range(max(start, 0), classes.shape[0]):
        seen = classes[y, min(max(int(x + lean * y), 0), classes.shape[1] - 1)]
        if seen == GREEN:
            return y, goal, other
        goal += seen == colour
        other += (seen != colour and seen != ORANGE) + 2 * (RED <= seen <= NAVY)
    return classes.shape[0], goal, other


@kernel
def _survey(classes: Bytes, view: Floats, found: Floats, count: int) -> int:
    """Add the posts and the gaps of the goal in row `count`."""
    height, width = classes.shape
    goal = found[count]
    colour, left, top, right, bottom = int(goal[1]), goal[4], int(goal[5]), goal[6], int(goal[7])
    count += 1
    middle, tall = (top + bottom) / 2, bottom - top
    ends, feet = np.empty(2), np.empty(2)
    posts = 0
    for end in range(2):
        inward = 1 - 2 * end
        lean = view[SPLAY] * ((right if end else left) - width / 2) - view[SLOPE]
        x = (right if end else left) + 0.5 * inward - lean * middle
        # Move in to the first column that holds much of the goal's height, and measure just inside that.
        for _ in range(int(2 + abs(lean) * tall + 0.1 * tall)):
            if _column(classes, colour, x, lean, top, bottom)[2] >= 0.4 * tall:
                break
            x += inward
        inset = inward * (1 + tall // 40)
        head, foot, pixels = _column(classes, colour, x + inset, lean, top, bottom)
        outer = x - 2.5 * inward
        in_view = 0 < outer + lean * (head + foot) / 2 < width
        # From aside, a box shows the outside of a wall, which grows taller as far as the post.
        corner, least, stride = x, foot - head, max(1.5, min(1.1 * tall, 0.7 * (right - left)) / _STRIDES)
        for k in range(1, _STRIDES + 1):
            first, last, filled = _column(
                classes, colour, corner + inset + inward * k * stride, lean, top, bottom
            )
            if (
                last - first < foot - head - 1
                or filled < 0.8 * (last - first)
                or k * stride > 0.7 * (right - left)
            ):
                break
            if last - first > max(foot - head, 1.02 * least + 1):
                x, head, foot, pixels, in_view = corner + inward * k * stride, first, last, filled, True
        ends[end], feet[end] = x + lean * middle - 0.5 * inward, foot if pixels else bottom
        upright = pixels >= max(0.7 * (foot - head), 0.4 * tall)
        if not (in_view and upright) or foot == height or (top > 0 and right - left < 0.5 * tall):
            continue
        # A robot before the post, or beside it and hiding the true post, stands lower in the image.
        limit = foot + 2 + 0.12 * (foot - head)
        hidden = _descend(classes, colour, x + inset, lean, foot)[0] > limit
        if not hidden and _descend(classes, colour, outer, lean, foot - 1)[0] <= limit:
            out, x = found[count], x - 0.5 * inward
            out[0], out[1], out[2], out[3] = POST, colour, inward * (1 if head > 0 else 2), goal[3]
            out[4], out[5], out[6], out[7] = x + lean * head, head, x + lean * foot, foot
            count, posts = count + 1, posts + 1
    if top == 0 and right - left < 0.5 * tall and posts == 2:
        return count - 2  # the two sides of one post, which may be either
    if not view[POSED]:
        return count

    centre = (left + right) / 2
    lean = view[SPLAY] * (centre - width / 2) - view[SLOPE]
    solid = False
    for k in range(1, 6):
        x = left + (right - left) * k / 6 - lean * middle
        solid |= _column(classes, colour, x, lean, top, bottom)[2] > 0.3 * tall
    columns = max(1, min(_COLUMNS, int(ends[1] - ends[0])))
    step, since, gaps = (ends[1] - ends[0]) / columns, -1, 0
    for k in range(columns + 1):
        x = ends[0] + (k + 0.5) * step
        foot_line = feet[0] + (feet[1] - feet[0]) * k / columns
        lean = view[SPLAY] * (x - width / 2) - view[SLOPE]
        start = max(view[HORIZON] + view[SLOPE] * (x - width / 2), foot_line - 0.55 * tall)
        carpet, own, other = _descend(classes, colour, x - lean * middle, lean, int(start))
        free = k < columns and (
            own > 0 and other <= 1 + 0.4 * own if solid else carpet < foot_line or own > other
        )
        if free and since < 0:
            since = k
        elif not free and since >= 0:
            if (k - since) * step >= 3 * view[UNIT] and gaps < _MOST_GAPS:
                out = found[count]
                out[0], out[1], out[2], out[3] = GAP, colour, 0.0, goal[3]
                for side, at in ((4, since), (6, k)):
                    row = feet[0] + (feet[1] - feet[0]) * at / columns
                    x = ends[0] + at * step
                    out[side] = x + (view[SPLAY] * (x - width / 2) - view[SLOPE]) * (row - middle)
                    out[side + 1] = row
                count, gaps = count + 1, gaps + 1
            since = -1
    return count
