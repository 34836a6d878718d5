"""`simsoccer watch`."""

import time
from typing import Annotated

from typer import Argument

from simsoccer.cli import flags
from simsoccer.core.errors import RunError, choose


def watch(
    address: Annotated[str, Argument(metavar="HOST:PORT", help="Where `play --serve` listens.")],
    view: flags.View = "2d",
    json: flags.Json = False,
) -> None:
    """Watch a match that is being served. Without a window, it prints what happens.

    Example: simsoccer watch 127.0.0.1:7300
    """
    from simsoccer.cli.printing import print_json
    from simsoccer.lab.play import VIEWS, possible_view
    from simsoccer.match.spectators import ServedMatch
    from simsoccer.render.wording import clock, is_news, sentence

    view = choose(view, VIEWS, "view")
    with ServedMatch(address) as match:
        if (view := possible_view(view)) != "none":
            from simsoccer.render.window import watch_live

            watch_live(match, view=view)
        else:
            frame = match.frame
            while True:
                for event in [] if json else filter(is_news, frame.events):
                    _print(f"{clock(event.time)} {sentence(event)}")
                if match.finished:
                    break
                time.sleep(match.header.league.tick)
                frame = match.step()
        problem, frame = match.problem, match.frame
    if json:
        print_json(
            {"teams": match.header.teams, "score": frame.board.score, "sim_seconds": round(frame.time, 3)}
        )
    else:
        (home, away), score = match.header.teams, frame.board.score
        _print(f"{home} {score[0]} : {score[1]} {away}")
    if problem is not None:
        raise RunError(f"{address}: {problem}.")


def _print(text: str) -> None:
    """The text comes from another machine, so it must not be able to steer the terminal."""
    print("".join(each if each.isprintable() else "?" for each in text), flush=True)
