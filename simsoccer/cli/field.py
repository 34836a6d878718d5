"""`simsoccer field`."""

import sys
from math import isfinite, radians
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from simsoccer.cli import flags
from simsoccer.cli.pictures import check_png, picture_size
from simsoccer.core.errors import InputError, RunError, choose

if TYPE_CHECKING:
    from simsoccer.core.geometry import Vec2
    from simsoccer.core.league import League
    from simsoccer.match.behaviour import Survey

_SPACINGS = (0.05, 2.0)  # m


def field(
    team: Annotated[str, Argument(help=flags.TEAM_HELP)],
    player: Annotated[int, Option(metavar="N", help="The player's number; 1 keeps goal.")] = 2,
    ball: Annotated[
        str | None,
        Option(metavar="X,Y", help="In metres; the team attacks +x. [default: 0.9,0.5; 0,0 if ready]"),
    ] = None,
    teammates: Annotated[
        list[str] | None,
        Option(
            "--teammate", metavar="X,Y|none", help="Repeatable, lowest number first. [default: a full team]"
        ),
    ] = None,
    opponents: Annotated[
        list[str] | None, Option("--opponent", metavar="X,Y|none", help="Repeatable. [default: three]")
    ] = None,
    heading_deg: Annotated[
        float | None, Option(metavar="DEGREES", help="Which way the player faces. [default: at the ball]")
    ] = None,
    state: Annotated[
        str, Option(metavar="playing|ready", help="Open play, or before its kick-off.")
    ] = "playing",
    league: flags.League = None,
    spacing: Annotated[float, Option(metavar="METRES", help="Between arrows.")] = 0.25,
    out: Annotated[Path | None, Option(metavar="PNG", help="Save a picture, and open no window.")] = None,
    size: Annotated[str | None, Option(metavar="WxH", help="Of the window or picture.")] = None,
    json: flags.Json = False,
) -> None:
    """Draw what a player would do from every place on the field.

    Example: simsoccer field unsw2006 --player 3 --ball 1.5,-0.8 --out field.png
    """
    from simsoccer.core.rules import MAX_PLAYERS
    from simsoccer.match.behaviour import Situation, Survey, usual_places
    from simsoccer.match.options import match_options
    from simsoccer.onboard.streams import stdout_to_stderr
    from simsoccer.onboard.teams import load_team
    from simsoccer.simulation.options import load_equipment

    pixels = picture_size(size)
    ready = choose(state, ("playing", "ready"), "--state") == "ready"
    if not 1 <= player <= MAX_PLAYERS:
        raise InputError(f"--player {player}: is no player's number. Give one from 1 to {MAX_PLAYERS}.")
    if not _SPACINGS[0] <= spacing <= _SPACINGS[1]:
        raise InputError(
            f"--spacing {spacing:g}: is of no use. Give {_SPACINGS[0]:g} to {_SPACINGS[1]:g} metres."
        )
    if heading_deg is not None and not isfinite(heading_deg):
        raise InputError(f"--heading-deg {heading_deg}: is no angle. Give one such as 90.")
    check_png("--out", out)
    rules, (robot, _) = load_equipment(match_options({"league": league}))
    mates, others = usual_places(rules, player, max(rules.rules.players, player))
    situation = Situation(
        player,
        _point(("0,0" if ready else "0.9,0.5") if ball is None else ball, "--ball", rules),
        _points(teammates, "--teammate", rules, MAX_PLAYERS - 1) if teammates else mates,
        _points(opponents, "--opponent", rules, MAX_PLAYERS) if opponents else others,
        "ready" if ready else "playing",
        None if heading_deg is None else radians(heading_deg),
    )
    with stdout_to_stderr():
        survey = Survey(load_team(team), rules, robot, situation)
    if out is None and not json:
        _open(survey, spacing, pixels)
    else:
        _save(survey, spacing, pixels, out, json)


def _open(survey: "Survey", spacing: float, size: tuple[int, int] | None) -> None:
    from simsoccer.onboard.watchdog import Watchdog
    from simsoccer.render.behaviour import FieldWindow
    from simsoccer.render.display import display_problem

    if (problem := display_problem()) is not None:
        raise RunError(f"no window can open: {problem}. Save a picture with --out PNG instead.")
    with Watchdog(5.0) as watchdog:
        FieldWindow(survey, spacing, watchdog, size).run()


def _save(
    survey: "Survey", spacing: float, size: tuple[int, int] | None, out: Path | None, json: bool
) -> None:
    from msgspec import to_builtins

    from simsoccer.cli.printing import counting, print_json
    from simsoccer.onboard.streams import stdout_to_stderr
    from simsoccer.onboard.watchdog import Watchdog
    from simsoccer.render.behaviour import save_chart
    from simsoccer.render.layout import DEFAULT_SIZE

    reactions = []
    with (
        stdout_to_stderr(),
        Watchdog(5.0) as watchdog,
        counting("Asking", len(survey.places(spacing))) as advance,
    ):
        for reaction in survey.reactions(spacing, watchdog):
            reactions.append(reaction)
            advance()
    if out is not None:
        save_chart(survey, spacing, reactions, out, size or DEFAULT_SIZE)
        print(f"Saved {len(reactions)} places to {out}.", file=sys.stderr)
    if json:
        print_json(to_builtins(reactions))


def _points(texts: list[str], option: str, league: "League", most: int) -> tuple["Vec2", ...]:
    if len(texts) > most:
        raise InputError(f"{option}: is given {len(texts)} times. Give at most {most}.")
    return tuple(_point(text, option, league) for text in texts if text.strip().casefold() != "none")


def _point(text: str, option: str, league: "League") -> "Vec2":
    from simsoccer.core.geometry import Vec2

    try:
        x, y = map(float, text.split(","))
    except ValueError:
        raise InputError(f"{option} {text}: is no place. Give X,Y in metres, such as 1.5,-0.8.") from None
    length, width = league.field.carpet_length / 2, league.field.carpet_width / 2
    if not (abs(x) <= length and abs(y) <= width):
        raise InputError(
            f"{option} {text}: is off the carpet. Keep X within ±{length:g} and Y within ±{width:g}."
        )
    return Vec2(x, y)
