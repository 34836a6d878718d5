"""The colour table and its file. The file is JSON, and may also hold the camera's vignetting correction."""

import base64
import json
import zlib
from functools import cached_property, lru_cache
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from simsoccer.agents.vision.colours import CLASS_NAMES, CLASSES, GREEN
from simsoccer.agents.vision.vignetting import Vignetting
from simsoccer.core.checking import Spec, checked
from simsoccer.core.compiled import Ints
from simsoccer.core.errors import InputError, choose
from simsoccer.core.files import parse_json, read_text
from simsoccer.core.output import Kind, write_text

FORMAT, VERSION = "simsoccer colour table", 1
TABLE_FILE = Kind("a colour table", b".*" + FORMAT.encode())
SIDE, STEP = 64, 4  # cells along each of Y, Cb and Cr; values in a cell
_BOX_REACH = 6  # cells
SHIPPED = Path(__file__).with_name("rendered.json")

Cells = NDArray[np.uint8]  # a class for each [Y // STEP, Cb // STEP, Cr // STEP]
_Byte = Annotated[int, msgspec.Meta(ge=0, le=255)]
Colour = tuple[_Byte, _Byte, _Byte]  # Y, Cb, Cr
_Version = Annotated[int, msgspec.Meta(ge=1)]


class Box(Spec, frozen=True):
    """Thresholds: the lowest and highest value of each channel."""

    colour: str
    y: tuple[_Byte, _Byte]
    cb: tuple[_Byte, _Byte]
    cr: tuple[_Byte, _Byte]

    def __post_init__(self) -> None:
        choose(self.colour, CLASS_NAMES, "colour")
        for key, (low, high) in {"y": self.y, "cb": self.cb, "cr": self.cr}.items():
            if low > high:
                raise ValueError(f"'{key}' is [{low}, {high}], which holds nothing. Give the lowest first.")


class _File(Spec, frozen=True):
    format: str
    version: int
    ring: Vignetting | None = None
    carpet: Colour | None = None
    boxes: Annotated[tuple[Box, ...], msgspec.Meta(max_length=5000)] = ()
    cells: str = ""  # zlib, then base 64


class ColourTable:
    """Two ways to class a colour, both for pixels whose `vignetting` is corrected.

    `carpet` is the carpet's usual colour in the light that the table is for.
    """

    def __init__(
        self,
        cells: Cells | None,
        boxes: tuple[Box, ...] = (),
        vignetting: Vignetting | None = None,
        carpet: Colour | None = None,
    ) -> None:
        self.boxes, self.vignetting, self.carpet = boxes, vignetting, carpet
        self._cells = cells

    @property
    def cells(self) -> Cells:
        """The nearest-neighbour cells, or those of the boxes if there are none."""
        return self.box_cells if self._cells is None else self._cells

    @cached_property
    def box_cells(self) -> Cells:
        """Where boxes overlap, the later one wins."""
        cells = np.zeros((SIDE,) * 3, np.uint8)
        for box in self.boxes:
            inside = tuple(slice(low // STEP, high // STEP + 1) for low, high in (box.y, box.cb, box.cr))
            cells[inside] = CLASS_NAMES.index(choose(box.colour, CLASS_NAMES, "colour"))
        return cells

    @property
    def has_colours(self) -> bool:
        """Whether it is more than a vignetting correction."""
        return self._cells is not None or bool(self.boxes)

    def save(self, path: Path) -> None:
        packed = b"" if self._cells is None else zlib.compress(self._cells.tobytes(), 9)
        cells = base64.b64encode(packed).decode()
        content = _File(FORMAT, VERSION, self.vignetting, self.carpet, self.boxes, cells)
        lines = [f'"{key}": {_lines(value)}' for key, value in msgspec.to_builtins(content).items()]
        write_text(path, "{\n" + ",\n".join(lines) + "\n}\n", TABLE_FILE, make_folder=True)


def green_box(cells: Cells, carpet: Colour | None) -> Ints:
    """The lowest and highest Y, Cb and Cr of a box of green cells round `carpet`. It may be empty."""
    if carpet is None or cells[tuple(value // STEP for value in carpet)] != GREEN:
        return np.array([1, 0] * 3, np.int64)
    box = np.array([(value // STEP, value // STEP) for value in carpet], np.int64)
    for axis, end in list(product(range(3), range(2))) * _BOX_REACH:
        grown = box.copy()
        grown[axis, end] = np.clip(box[axis, end] + 2 * end - 1, 0, SIDE - 1)
        if (cells[tuple(slice(low, high + 1) for low, high in grown)] == GREEN).all():
            box = grown
    return (box * STEP + (0, STEP - 1)).ravel()


def load_table(name: str | Path = "") -> ColourTable:
    """A table's file; the shipped one if `name` is empty. Whatever is wrong raises an InputError."""
    path = Path(name) if name else SHIPPED
    table = _parsed(read_text(path), path)
    if not table.cells.any():
        raise InputError(f"{path}: holds no colours. Make a table with `simsoccer vision train`.")
    return table


def load_vignetting(path: Path) -> Vignetting:
    vignetting = _parsed(read_text(path), path).vignetting
    if vignetting is None:
        raise InputError(f"{path}: holds no vignetting correction. Make one with `simsoccer vision ring`.")
    return vignetting


def _lines(value: Any) -> str:
    if value and isinstance(value, tuple | list) and isinstance(value[0], dict):
        return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n]"
    return json.dumps(value)


@lru_cache(maxsize=4)  # Robots with one table share its cells, and so the processor's cache.
def _parsed(text: str, path: Path) -> ColourTable:
    mend = "Make one with `simsoccer vision train`."
    try:
        data = parse_json(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    head = {key.strip().casefold(): value for key, value in data.items()} if isinstance(data, dict) else {}
    if str(head.get("format")).strip().casefold() != FORMAT:
        raise InputError(f"{path}: is not a colour table, whose 'format' is \"{FORMAT}\". {mend}")
    # The version comes first, since a newer file may have keys that are unknown here.
    version = checked({"version": head.get("version")}, dict[str, _Version], source=str(path))["version"]
    if version > VERSION:
        raise InputError(
            f"{path}: has format version {version:.6g}, and this simsoccer reads {VERSION}. "
            "Upgrade simsoccer, or train the table again."
        )
    content = checked(data, _File, source=str(path))
    if not content.cells:
        return ColourTable(None, content.boxes, content.ring, content.carpet)
    try:
        raw = zlib.decompressobj().decompress(base64.b64decode(content.cells), SIDE**3 + 1)
    except (ValueError, zlib.error):
        raw = b""
    cells = np.frombuffer(raw, np.uint8).copy()
    if cells.size != SIDE**3 or cells.max() >= CLASSES:
        raise InputError(f"{path}: 'cells' is damaged. {mend}")
    return ColourTable(cells.reshape((SIDE,) * 3), content.boxes, content.ring, content.carpet)
