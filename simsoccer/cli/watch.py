"""`simsoccer watch`."""

import time
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from simsoccer.cli import flags
from simsoccer.core.errors import RunError

if TYPE_CHECKING:
    from simsoccer.core.game import Event, Frame, MatchHeader


def watch(
    address: Annotated[str, Argument(metavar="HOST:PORT", help="Where `play --serve` listens.")],
    view: flags.View = "2d",
    listen: flags.Listen = None,
    json: flags.Json = False,
) -> None:
    """Watch a match that is being served. Without a window, it prints what happens.

    Example: simsoccer watch 127.0.0.1:7300
    """
    from simsoccer.lab.views import Screen
    from simsoccer.match.spectators import ServedMatch
    from simsoccer.viewing.news import served_news

    with Screen(view, listen) as screen, ServedMatch(address) as match:
        if screen.view != "none":
            screen.show(match)
        else:
            while True:
                for event in [] if json else served_news(match):
                    print_event(event)
                if match.finished:
                    break
                time.sleep(match.header.league.tick)
                match.step()
        problem, frame = match.problem, match.frame
    print_score(match.header, frame, json=json)
    if problem is not None:
        raise RunError(f"{address}: {problem}.")


def print_event(event: "Event", note: str = "") -> None:
    from simsoccer.viewing.news import stamp
    from simsoccer.viewing.wording import sentence

    _print(f"{stamp(event)} {sentence(event)}{note}".lstrip())


def print_score(header: "MatchHeader", frame: "Frame", *, json: bool) -> None:
    from simsoccer.cli.printing import print_json

    (home, away), score = header.teams, frame.board.score
    if json:
        print_json({"teams": header.teams, "score": score, "sim_seconds": round(frame.time, 3)})
    else:
        _print(f"{home} {score[0]} : {score[1]} {away}")


def _print(text: str) -> None:
    """The text comes from another machine, so it must not be able to steer the terminal."""
    print("".join(each if each.isprintable() else "?" for each in text), flush=True)
