"""Goals, their posts, and the gaps beside the keeper. A goal is a coloured box, or posts and a crossbar."""

import numpy as np

from simsoccer.agents.vision.colours import BLUE, GREEN, NAVY, ORANGE, RED, WHITE, YELLOW
from simsoccer.agents.vision.frame import (
    AREA,
    BOTTOM,
    COLOUR,
    GAP,
    GOAL,
    HORIZON,
    LEFT,
    MOUTH,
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
)
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel

_COLUMNS = 40
_MOST_GAPS = 4
_STRIDES = 8


@kernel
def find_goals(
    classes: Bytes, regions: Ints, region_count: int, edge: Floats, view: Floats, found: Floats, count: int
) -> int:
    """A goal is the largest piece that stands on the field, and those beside it."""
    taken = 0  # the colour of a goal that has been found
    for main in range(region_count):
        piece = regions[main]
        colour, area = piece[COLOUR], piece[AREA]
        if not BLUE <= colour <= YELLOW or colour == taken or piece[OWNER] or area < 16 * view[UNIT] ** 2:
            continue
        if not _stands(classes, piece, edge, view):
            continue
        left, top, right, bottom = piece[LEFT], piece[TOP], piece[RIGHT], piece[BOTTOM]
        for index in range(main + 1, region_count):
            piece, tall = regions[index], bottom - top
            span = max(right, piece[RIGHT]) - min(left, piece[LEFT])
            beside = (top == 0 and piece[TOP] == 0) or (
                span < 3.1 * tall + 2 and abs(piece[TOP] - top) < 0.5 * tall
            )
            if (
                piece[COLOUR] == colour
                and not piece[OWNER]
                and beside
                and _stands(classes, piece, edge, view)
            ):
                left, right = min(left, piece[LEFT]), max(right, piece[RIGHT])
                top, bottom, area = min(top, piece[TOP]), max(bottom, piece[BOTTOM]), area + piece[AREA]
        if view[POSED]:
            top = _ceiling(classes, colour, view, left, top, right, bottom)
        if view[POSED] and top > 0 and right - left < 1.3 * (bottom - top) and area < classes.size / 30:
            continue  # more like a bag or a bin beside the field
        out = found[count]
        out[0], out[1], out[2], out[3] = GOAL, colour, 0.0, min(1.0, 0.5 + area / (400 * view[UNIT] ** 2))
        out[4], out[5], out[6], out[7] = left, top, right, bottom
        count = _survey(classes, view, found, count)
        if taken or view[POSED]:  # No camera on the field sees both goals.
            break
        taken = colour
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
    if piece[TOP] > rim + 2 * view[UNIT] or piece[BOTTOM] < rim - (1 if view[POSED] else 2) * view[UNIT]:
        return False
    if piece[BOTTOM] - rim > 9 * thick or thick < 2 * view[UNIT]:  # a stripe on the carpet, or a fringe
        return False
    if piece[BOTTOM] == height:
        return bool(wide > width / 4 and piece[AREA] > height * width / 20)
    footed = on_pole = 0
    for k in range(12):
        x = piece[LEFT] + (2 * k + 1) * wide // 24
        y = piece[BOTTOM] - 1
        while y >= piece[TOP] and classes[y, x] != piece[COLOUR]:
            y -= 1
        if y >= piece[TOP]:
            limit, white = min(y + 3 + int(2 * view[UNIT]) + tall // 8, height), 0
            while y < limit and classes[y, x] != GREEN:
                white += classes[y, x] == WHITE
                y += 1
            footed += y < limit
            on_pole += y == limit and white > 2
    return bool(footed > 0 and (on_pole < 7 or wide > 2 * tall))  # or it is the band of a beacon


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


@allocating_kernel
def _ceiling(classes: Bytes, colour: int, view: Floats, left: int, top: int, right: int, bottom: int) -> int:
    """A row above the goal and below most of whatever has its colour behind it, judged by its median rise."""
    rises, count = np.empty(9), 0
    for k in range(9):
        x = left + (right - left) * (k + 0.5) / 9
        first, _, pixels = _column(classes, colour, x, 0.0, top, bottom)
        if pixels:
            rise, at = view[HORIZON] + view[SLOPE] * (x - classes.shape[1] / 2) - first, count
            while at and rises[at - 1] > rise:
                rises[at], at = rises[at - 1], at - 1
            rises[at], count = rise, count + 1
    horizon = view[HORIZON] + min(
        view[SLOPE] * (left - classes.shape[1] / 2), view[SLOPE] * (right - classes.shape[1] / 2)
    )
    usual = rises[count // 2] if count else 0.0
    return max(top - 1, int(horizon - 1.6 * usual - 2) if usual > 0 else 0, 0)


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
def _lean(view: Floats, x: float, width: int) -> float:
    return float(view[SPLAY] * (x - width / 2) - view[SLOPE])


@kernel
def _put(
    out: Floats, kind: int, goal: Floats, detail: float, x: float, lean: float, head: int, foot: int
) -> None:
    out[0], out[1], out[2], out[3] = kind, goal[1], detail, goal[3]
    out[4], out[5], out[6], out[7] = x + lean * head, head, x + lean * foot, foot


@allocating_kernel
def _survey(classes: Bytes, view: Floats, found: Floats, count: int) -> int:
    """Add the mouth, the posts and the gaps of the goal in row `count`."""
    height, width = classes.shape
    goal, mouth = found[count], found[count + 1]
    colour, left, top, right, bottom = int(goal[1]), goal[4], int(goal[5]), goal[6], int(goal[7])
    middle, tall, wide = (top + bottom) / 2, bottom - top, right - left
    ends, feet = np.empty(2), np.empty(2)
    count, head, foot, filled = count + 2, 0, 0, 0
    for k in range(1, 8):
        x = left + wide * k / 8
        lean = _lean(view, x, width)
        first, last, pixels = _column(classes, colour, x - lean * middle, lean, top, bottom)
        filled += 2 <= k <= 6 and pixels > 0.4 * tall
        if last - first > foot - head and first > top and pixels > 0.7 * (last - first):
            shift = int(np.rint(view[SLOPE] * (left + wide / 2 - x)))
            head, foot = first + shift, last + shift
    lean = _lean(view, left + wide / 2, width)
    _put(
        mouth,
        MOUTH,
        goal,
        wide - abs(lean) * (foot - head),
        left + wide / 2 - lean * middle,
        lean,
        head,
        foot,
    )
    if left <= 0 or right >= width:
        mouth[2] = -mouth[2]
    mouth[2] *= bottom < height

    for end in range(2):
        inward = 1 - 2 * end
        lean = _lean(view, right if end else left, width)
        x, head, foot, upright = _find_end(classes, goal, inward, lean)
        ends[end], feet[end] = x + lean * middle - 0.5 * inward, foot if foot else bottom
        if (
            not upright
            or (0 < head == top and view[POSED])
            or foot == height
            or wide < (0.5 if top > 0 else 0.8) * tall
        ):
            continue
        if head > top and foot - head > mouth[7] - mouth[5]:  # The posts are nearer than the back wall.
            shift = view[SLOPE] * (left + wide / 2 - ends[end])
            mouth[5], mouth[7] = head + shift, foot + shift
        # A robot before the post, or beside it and hiding the true post, stands lower in the image.
        limit = foot + 2 + 0.12 * (foot - head)
        before = _descend(classes, colour, x + inward, lean, foot)[0]
        if max(before, _descend(classes, colour, x - 2.5 * inward, lean, foot - 1)[0]) <= limit:
            _put(
                found[count], POST, goal, inward * (1 if head > 0 else 2), x - 0.5 * inward, lean, head, foot
            )
            count += 1
    return _find_gaps(classes, view, goal, ends, feet, filled > 0, found, count) if view[POSED] else count


@kernel
def _find_end(classes: Bytes, goal: Floats, inward: int, lean: float) -> tuple[float, int, int, bool]:
    """The line of a goal's left or right end, its top and its foot, and whether a post shows there."""
    colour, top, bottom = int(goal[1]), int(goal[5]), int(goal[7])
    tall, reach = bottom - top, min(1.1 * (bottom - top), 0.7 * (goal[6] - goal[4]))
    x = goal[5 - inward] + 0.5 * inward - lean * (top + bottom) / 2
    for _ in range(int(2 + abs(lean) * tall + 0.1 * tall)):
        if _column(classes, colour, x, lean, top, bottom)[2] >= 0.35 * tall:
            break
        x += inward
    inside = x + inward * (1 + tall // 40)
    head, foot, pixels = _column(classes, colour, inside, lean, top, bottom)
    in_view = goal[4] > 0 if inward > 0 else goal[6] < classes.shape[1]
    # From aside, a box shows the outside of a wall, which grows taller as far as the post.
    least, stride = foot - head, max(1.5, reach / _STRIDES)
    for k in range(1, int(reach / stride) + 1):
        first, last, filled = _column(classes, colour, inside + inward * k * stride, lean, top, bottom)
        if last - first < foot - head - 1 or filled < 0.8 * (last - first):
            break
        if last - first > max(foot - head, 1.02 * least + 1 + (head == 0) * abs(lean) * k * stride):
            x, head, foot, pixels = inside + inward * k * stride, first, last, filled
            in_view &= k < int(reach / stride)
    return x, head, foot, in_view and pixels >= max(0.7 * (foot - head), 0.4 * tall)


@kernel
def _find_gaps(
    classes: Bytes, view: Floats, goal: Floats, ends: Floats, feet: Floats, solid: bool, found: Floats,
    count: int,
) -> int:  # fmt: skip
    """A column is free if a box's colour goes down to the carpet, or if carpet shows between bare posts."""
    width, middle, tall = classes.shape[1], (goal[5] + goal[7]) / 2, goal[7] - goal[5]
    columns = max(1, min(_COLUMNS, int(ends[1] - ends[0])))
    step, fall = (ends[1] - ends[0]) / columns, (feet[1] - feet[0]) / columns
    since, most = -1, count + _MOST_GAPS
    for k in range(columns + 1):
        x, foot = ends[0] + (k + 0.5) * step, feet[0] + k * fall
        lean = _lean(view, x, width)
        start = max(view[HORIZON] + view[SLOPE] * (x - width / 2), foot - 0.55 * tall)
        carpet, own, other = _descend(classes, int(goal[1]), x - lean * middle, lean, int(start))
        free = own > 0 and other <= 2 + 0.4 * own if solid else carpet < foot or own > other
        if free and k < columns:
            since = k if since < 0 else since
        elif since >= 0:
            if (k - since) * step >= 3 * view[UNIT] and count < most:
                out = found[count]
                out[0], out[1], out[2], out[3] = GAP, goal[1], 0.0, goal[3]
                for side, at in ((4, since), (6, k)):
                    x, foot = ends[0] + at * step, feet[0] + at * fall
                    out[side], out[side + 1] = x + _lean(view, x, width) * (foot - middle), foot
                count += 1
            since = -1
    return count
