"""The one loader for files that people write: find, decode, parse, check."""

import codecs
import json
import os
import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import Any, TypeVar

from simsoccer.core.checking import checked
from simsoccer.core.errors import InputError, choose, shortened
from simsoccer.core.spelling import once_each

_T = TypeVar("_T")

MAX_FILE_BYTES = 4_000_000
_DEEPEST = 16  # brackets within brackets, and parts of a dotted key
_MOST_MARKS = 250_000  # of . = , [ and {, each of which makes the parser build something
_PACKAGE = Path(__file__).resolve().parent.parent
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED_ENCODING = re.compile(rb"(?:#.*\n)?#.*?\bcoding[:=][ \t]*([-\w.]+)")  # as in a Python file
_XML_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*?\bencoding\s*=\s*["'](?![uU][tT][fF])([-\w.]+)""")
_UNREADABLE = "\ufffd"
_READABLE_UP_TO_COMMENT = re.compile("""(?:[^#"'\ufffd]|"[^"\ufffd]*"|'[^'\ufffd]*')*#""")
_TEXT_OR_COMMENT = re.compile(
    r'"""[^"\\]*(?:(?:\\.|"(?!""))[^"\\]*)*(?:"{3,5})?'
    r"|'''.*?(?:'{3,5}|\Z)"
    r'|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?'
    r"|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*[\w-]+[ \t]*){{{_DEEPEST}}}")
_LONG_NUMBER = re.compile(r"\b\d\w{500}")


def shipped_folder(folder: str) -> Path:
    """A folder of files that come with simsoccer: inside an installed package, beside a checked-out one."""
    installed = _PACKAGE / "shipped" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


def shipped_names(folder: str) -> list[str]:
    return sorted(path.stem for path in shipped_folder(folder).glob("*.toml"))


def find_file(name: str | Path, folder: str, what: str, *, beside: Path | None = None) -> Path:
    """The file that `name` means: a path ending in .toml, relative to `beside`, or a shipped name."""
    text = str(name).strip()
    if text.casefold().endswith(".toml"):
        return Path(os.path.expanduser(text)) if beside is None else _from_folder(text, beside)
    inner = [f"{path.parent.name}/{path.stem}" for path in shipped_folder(folder).glob("*/*.toml")]
    names = inner if inner and "/" in str(name) else shipped_names(folder)
    return shipped_folder(folder) / f"{choose(str(name), names, what)}.toml"


def beside(name: str, file: Path) -> str:
    """A path in a file starts from that file's folder."""
    return str(_from_folder(name, file.parent)) if name.casefold().endswith(".toml") else name


def _from_folder(name: str, folder: Path) -> Path:
    # Path.expanduser would raise for a name such as ~draft.toml.
    return folder / os.path.expanduser(portable(name, folder))


def portable(name: str, folder: Path) -> str:
    """The file may have been written on Windows."""
    return name if "\\" not in name or os.path.exists(folder / name) else name.replace("\\", "/")


def relative(path: Path, folder: Path) -> str:
    """How a file in `folder` names `path`."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # It is on another drive.
        return path.resolve().as_posix()


def read_text(path: Path, most_bytes: int = MAX_FILE_BYTES) -> str:
    """A file's text, in UTF-8, Windows-1252 or an encoding that it marks or declares."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Give a readable file.") from None
    except ValueError:
        raise InputError(f"{shortened(str(path))}: is no possible name for a file. Retype it.") from None
    if len(data) > most_bytes:
        raise InputError(f"{path}: is over {most_bytes // 1_000_000} MB. Check that it is the right file.")
    text = _decoded(data).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(f"{path}: is not a text file. Save it as UTF-8 text.")
    # Nothing in a file tells the other legacy code pages apart, so only a comment may be in one.
    for number, line in enumerate(text.split("\n"), 1):
        if _UNREADABLE in line and not _READABLE_UP_TO_COMMENT.match(line):
            raise InputError(
                f"{path}: line {number}, `{shortened(line.strip())}`, is not UTF-8. Save it as UTF-8."
            )
    return text


def _decoded(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data[:2]:  # UTF-16 without a mark: the first character is ASCII.
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    text = data.decode("utf-8", "replace")
    # Editors save XML as UTF-8 and leave its declaration as it was.
    if declared := _DECLARED_ENCODING.match(data) or (_UNREADABLE in text and _XML_ENCODING.match(data)):
        with suppress(LookupError, UnicodeError):
            if declared[1].decode(name := declared[1].decode()) == name:  # It extends ASCII.
                return data.decode(name, "replace")
    # Western text from Windows has no valid UTF-8 in it, and its accents stand alone or in pairs.
    if text.replace(_UNREADABLE, "").isascii() and not re.search(rb"[\x80-\xff]{3}", data):
        return data.decode("cp1252", "replace")
    return text


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: is empty. Check that it is the right file, and that it was saved.")
    if excess := _excess(text):
        raise InputError(f"{path}: {excess}. Check that it is the right file.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {_explain_syntax(str(error), text)}") from None


def _excess(text: str) -> str | None:
    """Found before parsing, since tomllib's time and memory grow with the square of a key's depth."""
    bare = _TEXT_OR_COMMENT.sub("x", text)
    depths = accumulate(1 if mark in "[{" else -1 for mark in re.findall(r"[\[\]{}]", bare))
    if _DEEP_KEY.search(bare) or any(depth > _DEEPEST for depth in depths):
        return f"has keys or brackets nested too deeply, over {_DEEPEST} levels"
    if sum(map(bare.count, ".=,[{")) > _MOST_MARKS:
        return f"has too many keys and values, with over {_MOST_MARKS:,} of the marks . = , [ and {{"
    return "holds a number too long to read" if _LONG_NUMBER.search(bare) else None


def _explain_syntax(problem: str, text: str) -> str:
    place = re.search(r"at line (\d+)", problem)
    lines = text.rstrip().split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()[:120]
    if line.startswith("```"):
        mend = "Remove the lines of backticks round the text."
    elif re.search(r"=\s*[-+]?\d+,\d", line):
        mend = "Write decimals with a point, as in 0.5."
    elif re.search(r"=\s*[-+]?\.\d", line):
        mend = "Write a digit before the point, as in 0.5."
    elif re.search("[\u2018\u2019\u201c\u201d\u00a0\u2212\u2013]", line):
        mend = "Retype its quotes, spaces and minus signs as plain ones."
    elif "overwrite" in problem or "twice" in problem:
        mend = "Give each key and table once."
    elif "\\" in line:
        mend = "Write paths with / or put them in single quotes."
    elif re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        mend = "Write true and false in lower case."
    else:
        mend = 'Write each line as key = value, with text in "quotes" and every bracket closed.'
    return f"not valid TOML: {shortened(problem)}, in `{line}`. {mend}"


def parse_json(text: str, spelt: Callable[[str], str] = str) -> object:
    """With every key as `spelt` gives it. A complaint follows the file's name, which the caller adds."""
    table = partial(once_each, spelt=spelt)
    try:
        return json.loads(text.strip().removeprefix("```json").strip("`"), object_pairs_hook=table)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"is not valid JSON ({error.msg.lower()} at line {error.lineno}, column {error.colno}). "
            "Use double quotes, a point in decimals, and no comments or commas before a closing bracket."
        ) from None
    except (RecursionError, ValueError):
        raise InputError("holds a number too long or lists nested too deeply. Shorten it.") from None


def load_toml(path: Path, kind: type[_T]) -> _T:
    """Read a TOML file as the struct `kind`, or raise an InputError naming file, key and mend."""
    return checked(read_toml(path), kind, source=str(path))


def absolute(name: str) -> str:
    """A league's or robot's name, as it can be found again from any folder."""
    return os.path.realpath(os.path.expanduser(name)) if name.casefold().endswith(".toml") else name
