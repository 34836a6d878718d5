"""Commands that messages suggest."""

import shlex
import subprocess
import sys


def command_line(*words: object) -> str:
    """`simsoccer` with these arguments, quoted for this system's shell."""
    line = ["simsoccer", *map(str, words)]
    return subprocess.list2cmdline(line) if sys.platform == "win32" else shlex.join(line)
