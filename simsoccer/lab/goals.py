"""The goals of a results folder, and the commands that go to one."""

from collections.abc import Iterator
from pathlib import Path

from simsoccer.core.players import SIDES
from simsoccer.lab.analysis.records import LEAD_IN, Goal
from simsoccer.lab.commands import command_line
from simsoccer.lab.games import Game

FORK_OPTIONS = ("--seconds", f"{LEAD_IN:g}", "--seeds", "50")


def goals_of(game: Game) -> Iterator[Goal]:
    """Those of a match that was stored before matches were analysed have no causes."""
    if game.analysis is not None:
        yield from game.analysis.goals
    elif game.result is not None:
        score = dict.fromkeys(SIDES, 0)
        for event in game.result.events:
            if event.kind == "goal" and event.side is not None:
                score[event.side] += 1
                time = round(event.time, 3)
                yield Goal(time, event.side, (score["home"], score["away"]), event.by, time, None, (), None)


def inspect_command(folder: str | Path, number: int, goal: Goal) -> str:
    robot = () if goal.robot is None else ("--robot", goal.robot)
    return command_line("replay", folder, "--match", number, "--at", goal.before, *robot)


def fork_command(folder: str | Path, number: int, goal: Goal) -> str:
    return command_line("fork", folder, "--match", number, "--at", goal.before, *FORK_OPTIONS)
