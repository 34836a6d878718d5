"""Whether a built-in team ignores a parameter that it does not list as unused.

    python experiments/unused_parameters.py [TEAM ...] [--matches 24]

Each team plays itself, in the leagues by turns, until it has read all its other parameters. Vision's and
the whistle detector's are left out, as only images and sound need them. It exits 1 if any was never read.
"""

import argparse
import dataclasses
import sys
from typing import Any
from unittest.mock import patch

from simsoccer.agents.agent import Agent, AgentSetup
from simsoccer.core.files import shipped_names
from simsoccer.core.params import Params, describe
from simsoccer.match.match import Match
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.teams import builtin_teams, load_team, loaded_params

RAW_SENSES = ("vision.", "whistle.detector.")


def never_read(team: str, matches: int) -> set[str]:
    declared = describe(loaded_params(load_team(team)))
    unread = {each.name for each in declared if not each.unused and not each.name.startswith(RAW_SENSES)}
    prefixes: dict[int, tuple[str, Params]] = {}  # Holding each group keeps its id from being used again.
    start, leagues = Agent.__init__, shipped_names("leagues")

    def enrol(params: Params, prefix: str = "") -> None:
        prefixes[id(params)] = prefix, params
        for key, value in vars(params).items():
            if isinstance(value, Params):
                enrol(value, f"{prefix}{key}.")

    def enrol_and_start(agent: Agent, setup: AgentSetup) -> None:
        enrol(setup.params)
        start(agent, setup)

    def read(params: Params, key: str) -> Any:
        if id(params) in prefixes and (name := prefixes[id(params)][0] + key) in unread:
            reader = sys._getframe(1).f_globals["__name__"]
            if reader not in (Params.__module__, dataclasses.__name__):
                unread.remove(name)
        return object.__getattribute__(params, key)

    with patch.object(Agent, "__init__", enrol_and_start), patch.object(Params, "__getattribute__", read):
        for seed in range(matches):
            options = MatchOptions(league=leagues[seed % len(leagues)], half=20, seed=seed)
            with Match(team, team, options) as match:
                while unread and not match.finished:
                    match.step()
            if not unread:
                break
    return unread


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("teams", nargs="*", default=[name for name in builtin_teams() if name != "idle"])
    parser.add_argument("--matches", type=int, default=24, help="the most for one team")
    args = parser.parse_args()
    status = 0
    for team in args.teams:
        unread = never_read(team, args.matches)
        print(f"{team}: {'never read ' + ', '.join(sorted(unread)) if unread else 'all read'}", flush=True)
        status |= bool(unread)
    return status


if __name__ == "__main__":
    sys.exit(main())
