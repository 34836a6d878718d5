"""How to add an optional dependency to this very installation."""

import json
import shlex
import sys
from importlib import metadata
from urllib.parse import unquote, urlparse


def install_command(extra: str) -> str:
    """The project is on no package index, so it names the folder or the repository that it came from."""
    try:
        origin = json.loads(metadata.distribution("simsoccer").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        origin = {}
    wanted = [f"simsoccer[{extra}]"]  # pip looks for no other copy of what is installed.
    if origin.get("dir_info", {}).get("editable"):
        wanted = ["--editable", f"{unquote(urlparse(origin['url']).path)}[{extra}]"]
    elif vcs := origin.get("vcs_info"):
        wanted = [f"simsoccer[{extra}] @ {vcs['vcs']}+{origin['url']}@{vcs['commit_id']}"]
    return shlex.join([sys.executable, "-m", "pip", "install", *wanted])
