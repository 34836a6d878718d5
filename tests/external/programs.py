"""Small programs that speak the player protocol, well or badly."""

import json
import subprocess
import sys
from pathlib import Path

LOOP = """
import json, os, signal, subprocess, sys, time
def say(**answer):
    print(json.dumps(answer), flush=True)
def note(value):
    with open({notes!r}, "a") as file:
        print(json.dumps(value), file=file)
setup = json.loads(sys.stdin.buffer.readline())
{start}
for count, line in enumerate(iter(sys.stdin.buffer.readline, b"")):
    frame = json.loads(line)
    raw = sys.stdin.buffer.read(frame["bytes"])
    {step}
{end}
"""


def write_program(folder, step="say()", *, start="", end="", toml=""):
    folder.mkdir(exist_ok=True)
    code = LOOP.format(notes=str(folder.parent / "notes"), start=start, step=step, end=end)
    (folder / "player").write_text(f"#!{sys.executable} -IS{code}")
    (folder / "player").chmod(0o755)
    (folder / "team.toml").write_text(f'command = ["./player"]\n{toml}')
    return folder / "team.toml"


def notes(team):
    return [json.loads(line) for line in (team.parent.parent / "notes").read_text().splitlines()]


def build_example(folder):
    source = Path(__file__).parents[2] / "examples" / "cpp"
    subprocess.run(["cp", "-r", source, folder], check=True)
    subprocess.run(["make", "-B", "-C", folder / "cpp", "CXXFLAGS=-O1 -Wall -Wextra -Werror"], check=True)
    return folder / "cpp" / "team.toml"
