"""Goals, their posts, and the gaps beside the keeper. A goal is a coloured box, or posts and a crossbar."""

from collections.abc import Sequence

import numpy as np

from simsoccer.agents.vision.colours import BLUE, GREEN, NAVY, ORANGE, RED, WHITE, YELLOW
from simsoccer.agents.vision.frame import GAP, GOAL, MOUTH, POST, Bytes, Found, Region, View
from simsoccer.core.compiled import Floats, Ints, allocating_kernel, kernel
from simsoccer.core.records import records

_COLUMNS = 40
_MOST_GAPS = 4
_STRIDES = 8


@kernel
def find_goals(
    classes: Bytes,
    region_table: Ints,
    region_count: int,
    edge: Floats,
    view_row: Floats,
    found_table: Floats,
    count: int,
) -> int:
    """A goal is the largest piece that stands on the field, and those beside it."""
    regions, found = records(region_table, Region), records(found_table, Found)
    view = records(view_row, View)[0]
    taken = 0  # the colour of a goal that has been found
    for main in range(region_count):
        piece = regions[main]
        colour, area = piece.colour, piece.area
        if not BLUE <= colour <= YELLOW or colour == taken or piece.owner or area < 16 * view.unit**2:
            continue
        if not _stands(classes, piece, edge, view):
            continue
        left, top, right, bottom = piece.left, piece.top, piece.right, piece.bottom
        for index in range(main + 1, region_count):
            piece, tall = regions[index], bottom - top
            span = max(right, piece.right) - min(left, piece.left)
            beside = (top == 0 and piece.top == 0) or (
                span < 3.1 * tall + 2 and abs(piece.top - top) < 0.5 * tall
            )
            if piece.colour == colour and not piece.owner and beside and _stands(classes, piece, edge, view):
                left, right = min(left, piece.left), max(right, piece.right)
                top, bottom, area = min(top, piece.top), max(bottom, piece.bottom), area + piece.area
        if view.posed:
            top = _ceiling(classes, colour, view, left, top, right, bottom)
        if view.posed and top > 0 and right - left < 1.3 * (bottom - top) and area < classes.size / 30:
            continue  # more like a bag or a bin beside the field
        out = found[count]
        out.kind, out.colour, out.detail, out.confidence = (
            GOAL,
            colour,
            0.0,
            min(1.0, 0.5 + area / (400 * view.unit**2)),
        )
        out.x0, out.y0, out.x1, out.y1 = left, top, right, bottom
        count = _survey(classes, view, found, count)
        if taken or view.posed:  # No camera on the field sees both goals.
            break
        taken = colour
    return count


@kernel
def _stands(classes: Bytes, piece: Region, edge: Floats, view: View) -> bool:
    """Whether a region has its foot on the field and rises above the field's edge."""
    height, width = classes.shape
    x = piece.sum_x // (2 * piece.area)
    tall, wide = piece.bottom - piece.top, piece.right - piece.left
    rim, thick = max(edge[x], 0.0), piece.area / tall
    if piece.bottom < view.horizon + view.slope * (x - width / 2) or tall < 3 * view.unit:
        return False
    if piece.top > rim + 2 * view.unit or piece.bottom < rim - (1 if view.posed else 2) * view.unit:
        return False
    if piece.bottom - rim > 9 * thick or thick < 2 * view.unit:  # a stripe on the carpet, or a fringe
        return False
    if piece.bottom == height:
        return bool(wide > width / 4 and piece.area > height * width / 20)
    footed = on_pole = 0
    for k in range(12):
        x = piece.left + (2 * k + 1) * wide // 24
        y = piece.bottom - 1
        while y >= piece.top and classes[y, x] != piece.colour:
            y -= 1
        if y >= piece.top:
            limit, white = min(y + 3 + int(2 * view.unit) + tall // 8, height), 0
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
def _ceiling(classes: Bytes, colour: int, view: View, left: int, top: int, right: int, bottom: int) -> int:
    """A row above the goal and below most of whatever has its colour behind it, judged by its median rise."""
    rises, count = np.empty(9), 0
    for k in range(9):
        x = left + (right - left) * (k + 0.5) / 9
        first, _, pixels = _column(classes, colour, x, 0.0, top, bottom)
        if pixels:
            rise, at = view.horizon + view.slope * (x - classes.shape[1] / 2) - first, count
            while at and rises[at - 1] > rise:
                rises[at], at = rises[at - 1], at - 1
            rises[at], count = rise, count + 1
    horizon = view.horizon + min(
        view.slope * (left - classes.shape[1] / 2), view.slope * (right - classes.shape[1] / 2)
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
def _lean(view: View, x: float, width: int) -> float:
    return float(view.splay * (x - width / 2) - view.slope)


@kernel
def _put(
    out: Found, kind: int, goal: Found, detail: float, x: float, lean: float, head: int, foot: int
) -> None:
    out.kind, out.colour, out.detail, out.confidence = kind, goal.colour, detail, goal.confidence
    out.x0, out.y0, out.x1, out.y1 = x + lean * head, head, x + lean * foot, foot


@allocating_kernel
def _survey(classes: Bytes, view: View, found: Sequence[Found], count: int) -> int:
    """Add the mouth, the posts and the gaps of the goal in row `count`."""
    height, width = classes.shape
    goal, mouth = found[count], found[count + 1]
    colour, left, top, right, bottom = int(goal.colour), goal.x0, int(goal.y0), goal.x1, int(goal.y1)
    middle, tall, wide = (top + bottom) / 2, bottom - top, right - left
    ends, feet = np.empty(2), np.empty(2)
    count, head, foot, filled = count + 2, 0, 0, 0
    for k in range(1, 8):
        x = left + wide * k / 8
        lean = _lean(view, x, width)
        first, last, pixels = _column(classes, colour, x - lean * middle, lean, top, bottom)
        filled += 2 <= k <= 6 and pixels > 0.4 * tall
        if last - first > foot - head and first > top and pixels > 0.7 * (last - first):
            shift = int(np.rint(view.slope * (left + wide / 2 - x)))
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
        mouth.detail = -mouth.detail
    mouth.detail *= bottom < height

    for end in range(2):
        inward = 1 - 2 * end
        lean = _lean(view, right if end else left, width)
        x, head, foot, upright = _find_end(classes, goal, inward, lean)
        ends[end], feet[end] = x + lean * middle - 0.5 * inward, foot if foot else bottom
        if (
            not upright
            or (0 < head == top and view.posed)
            or foot == height
            or wide < (0.5 if top > 0 else 0.8) * tall
        ):
            continue
        if head > top and foot - head > mouth.y1 - mouth.y0:  # The posts are nearer than the back wall.
            shift = view.slope * (left + wide / 2 - ends[end])
            mouth.y0, mouth.y1 = head + shift, foot + shift
        # A robot before the post, or beside it and hiding the true post, stands lower in the image.
        limit = foot + 2 + 0.12 * (foot - head)
        before = _descend(classes, colour, x + inward, lean, foot)[0]
        if max(before, _descend(classes, colour, x - 2.5 * inward, lean, foot - 1)[0]) <= limit:
            _put(
                found[count], POST, goal, inward * (1 if head > 0 else 2), x - 0.5 * inward, lean, head, foot
            )
            count += 1
    return _find_gaps(classes, view, goal, ends, feet, filled > 0, found, count) if view.posed else count


@kernel
def _find_end(classes: Bytes, goal: Found, inward: int, lean: float) -> tuple[float, int, int, bool]:
    """The line of a goal's left or right end, its top and its foot, and whether a post shows there."""
    colour, top, bottom = int(goal.colour), int(goal.y0), int(goal.y1)
    tall, reach = bottom - top, min(1.1 * (bottom - top), 0.7 * (goal.x1 - goal.x0))
    x = (goal.x0 if inward > 0 else goal.x1) + 0.5 * inward - lean * (top + bottom) / 2
    for _ in range(int(2 + abs(lean) * tall + 0.1 * tall)):
        if _column(classes, colour, x, lean, top, bottom)[2] >= 0.35 * tall:
            break
        x += inward
    inside = x + inward * (1 + tall // 40)
    head, foot, pixels = _column(classes, colour, inside, lean, top, bottom)
    in_view = goal.x0 > 0 if inward > 0 else goal.x1 < classes.shape[1]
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
    classes: Bytes, view: View, goal: Found, ends: Floats, feet: Floats, solid: bool, found: Sequence[Found],
    count: int,
) -> int:  # fmt: skip
    """A column is free if a box's colour goes down to the carpet, or if carpet shows between bare posts."""
    width, middle, tall = classes.shape[1], (goal.y0 + goal.y1) / 2, goal.y1 - goal.y0
    columns = max(1, min(_COLUMNS, int(ends[1] - ends[0])))
    step, fall = (ends[1] - ends[0]) / columns, (feet[1] - feet[0]) / columns
    since, most = -1, count + _MOST_GAPS
    for k in range(columns + 1):
        x, foot = ends[0] + (k + 0.5) * step, feet[0] + k * fall
        lean = _lean(view, x, width)
        start = max(view.horizon + view.slope * (x - width / 2), foot - 0.55 * tall)
        carpet, own, other = _descend(classes, int(goal.colour), x - lean * middle, lean, int(start))
        free = own > 0 and other <= 2 + 0.4 * own if solid else carpet < foot or own > other
        if free and k < columns:
            since = k if since < 0 else since
        elif since >= 0:
            if (k - since) * step >= 3 * view.unit and count < most:
                out = found[count]
                out.kind, out.colour, out.detail, out.confidence = GAP, goal.colour, 0.0, goal.confidence
                x0, out.y0 = ends[0] + since * step, feet[0] + since * fall
                x1, out.y1 = ends[0] + k * step, feet[0] + k * fall
                out.x0 = x0 + _lean(view, x0, width) * (out.y0 - middle)
                out.x1 = x1 + _lean(view, x1, width) * (out.y1 - middle)
                count += 1
            since = -1
    return count
