"""The page's text: the player's script, and the document round it."""

import re
from base64 import b64encode
from functools import cache
from hashlib import sha256
from importlib.resources import files

import msgspec

_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(\w+\.js)";\n', re.MULTILINE)
_EXPORT = re.compile(r"^export ", re.MULTILINE)
_TYPES = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)
_START = 'simsoccer.page(document.querySelector("main"), JSON.parse(document.getElementById("match").text));'
_STYLE = "html{background:#0f141b;color:#f4f6f8;color-scheme:dark}body{margin:0}"

OPENING = "<!DOCTYPE html>\n<!-- A match, written by simsoccer. -->\n"


@cache
def player_script() -> str:
    """The text for a `<script>`. A lone file cannot import modules, so they are joined in one scope."""
    modules: dict[str, str] = {}

    def take(name: str) -> None:
        text = _asset(name)
        for needed in _IMPORT.findall(text):
            if needed not in modules:
                take(needed)
        modules[name] = _TYPES.sub("", _EXPORT.sub("", _IMPORT.sub("", text)))

    take("main.js")
    style = script_json(re.sub(r"\s+", " ", _asset("player.css")))
    return f'"use strict";\n{{\n{"".join(modules.values())}\nglobalThis.simsoccer = library({style});\n}}\n'


def page_text(programme: object, *, served: bool = False) -> str:
    """A whole page. Its policy lets it load nothing, and talk only to its own server if it is `served`.

    `programme` is what `open` takes, with bytes in place of base64. With None the page follows a live match.
    """
    script = player_script() + _START
    policy = (
        f"default-src 'none'; script-src {policy_hash(script)}; style-src {policy_hash(_STYLE)}; "
        "img-src data:; base-uri 'none'; form-action 'none'" + "; connect-src 'self'" * served
    )
    return (
        f'{OPENING}<html lang="en">\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<title>simsoccer</title>\n<link rel="icon" href="data:,">\n<style>{_STYLE}</style>\n'
        "<main></main>\n<noscript>This page needs JavaScript to play its match.</noscript>\n"
        f'<script type="application/json" id="match">{script_json(programme)}</script>\n'
        f"<script>{script}</script>\n</html>\n"
    )


def _asset(name: str) -> str:
    return (files("simsoccer.web") / "assets" / name).read_text(encoding="utf-8")


def script_json(value: object) -> str:
    """Safe within a `<script>`, whatever its strings hold."""
    return msgspec.json.encode(value).decode().replace("<", "\\u003c")


def policy_hash(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
