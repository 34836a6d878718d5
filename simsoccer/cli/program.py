"""`simsoccer program`."""

from typing import Annotated, Any, get_args

from typer import Argument, Exit, Typer

from simsoccer.cli import flags

app = Typer(
    help="Teams in any language: check a program, and print the protocol's schemas.", no_args_is_help=True
)


@app.command()
def check(
    team: Annotated[str, Argument(metavar="TEAM.toml", help="A team file that gives a command.")],
    league: flags.League = None,
    players: flags.Players = None,
    physics: flags.Physics = None,
    timeout: flags.Timeout = None,
    json: flags.Json = False,
) -> None:
    """Try a program against the player protocol. Exits with 1 if a check fails.

    Example: simsoccer program check examples/cpp/team.toml
    """
    from simsoccer.cli.printing import print_checks
    from simsoccer.match.options import match_options
    from simsoccer.tools.program_check import check_program

    options = match_options({"league": league, "players": players, "physics": physics, "timeout": timeout})
    raise Exit(0 if print_checks(check_program(team, options), json=json) else 1)


@app.command()
def schema(message: Annotated[str, Argument(metavar="setup|sensors|command", help="Which message.")]) -> None:
    """Print the JSON Schema of one of the player protocol's messages.

    Example: simsoccer program schema command
    """
    import json

    from simsoccer.core.errors import choose
    from simsoccer.onboard.external import messages

    name: Any = choose(message, get_args(messages.MessageName), "message")
    print(json.dumps(messages.schema(name), indent=1))
