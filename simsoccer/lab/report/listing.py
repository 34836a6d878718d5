"""Every match and every goal, as data for `report.js`, and the sections that it fills."""

from collections.abc import Sequence
from importlib.resources import files

from simsoccer.lab.analysis.causes import CAUSES
from simsoccer.lab.analysis.figures import Conceded
from simsoccer.lab.clip_folder import CLIPS, ClipFolder
from simsoccer.lab.games import Game
from simsoccer.lab.goals import FORK_OPTIONS, goals_of
from simsoccer.lab.report.markup import Html, counted, join, note, table, tag
from simsoccer.lab.report.names import Names
from simsoccer.lab.report.page import Script
from simsoccer.web.page import player_script

_MOST_EMBEDDED = 4_000_000  # bytes of clips. The page loads the others from their files.
_CAUSE_NUMBERS = {cause: number for number, cause in enumerate(CAUSES)}


class Listing:
    """The rows are in the order of the fields of `Match` and `Goal` in report.js."""

    def __init__(self, teams: Sequence[str]) -> None:
        self._teams = {team: number for number, team in enumerate(teams)}
        self.matches: list[tuple[object, ...]] = []
        self.goals: list[tuple[object, ...]] = []
        self.unanalysed = 0  # matches
        self._filmed: list[int] = []

    def add(self, game: Game) -> None:
        home, away = (self._teams.setdefault(team, len(self._teams)) for team in (game.home, game.away))
        result = game.result
        outcome = (result.score, result.shootout, result.winner, len(result.faults)) if result else ()
        for count, goal in enumerate(goals_of(game), 1):
            causes = [_CAUSE_NUMBERS[cause] for cause in goal.causes if cause in CAUSES]
            seen = round(goal.time, 2), goal.side == "home", goal.score, causes, goal.robot, goal.before
            self.goals.append((len(self.matches), count, *seen))
        self.matches.append((game.number, home, away, game.seed, game.status, *outcome))
        self.unanalysed += result is not None and game.analysis is None
        if game.analysis is not None and game.analysis.goals:
            self._filmed.append(game.number)

    def script(self, names: Names, folder: ClipFolder | None) -> Script | None:
        if not self.matches:
            return None
        scene = folder.scene() if folder is not None and self._filmed else None
        embedded, room = {}, _MOST_EMBEDDED
        for number in self._filmed:
            if folder is None or scene is None or room <= 0:
                break
            if clips := folder.clips(number):
                embedded[number] = clips
                room -= sum(map(len, clips))
        listed = {
            "teams": [(_whole(team), _whole(names.label(team)), names.colours[team]) for team in self._teams],
            "causes": list(CAUSES.values()),
            "matches": self.matches,
            "goals": self.goals,
            "forkOptions": FORK_OPTIONS,
            "clipFolder": CLIPS,
        }
        own = files(__package__).joinpath("report.js").read_text(encoding="utf-8")
        data = {"listed": listed, "filmed": {"scene": scene, "clips": embedded}}
        return Script(f"{player_script() if scene else ''}{{\n{own}}}\n", data)

    def causes(self, rows: Sequence[Conceded], names: Names) -> list[Html]:
        """A button for each team and cause, which shows those goals."""
        old = f"{counted(self.unanalysed, 'game')} came from an earlier simsoccer, without causes or clips."
        remarks = [note(old)] if self.unanalysed else []
        if not (rows := [row for row in rows if row.goals]):
            return remarks if self.goals else []

        def cell(row: Conceded, cause: str | None) -> str:
            if not (count := row.goals if cause is None else row.causes.get(cause, 0)):
                return ""
            share = "" if cause is None else tag("small", f"{count / row.goals:.0%}")
            chosen = {"data-team": self._teams[row.team], "data-cause": _CAUSE_NUMBERS.get(cause or "", "")}
            style = f"--team:{names.colours[row.team]};--share:{count / row.goals:.0%}"
            what = "all goals" if cause is None else CAUSES[cause].label
            return tag(
                "button", tag("b", f"{count:,}"), share, type="button", style=style,
                **{"aria-label": f"{row.team}, {what}: {count}"}, **{k: str(v) for k, v in chosen.items()},
            )  # fmt: skip

        totals = {cause: sum(row.causes.get(cause, 0) for row in rows) for cause in CAUSES}
        body = [[tag("b", "All goals"), *(cell(row, None) for row in rows)]] + [
            [join(CAUSES[cause].label, tag("span", CAUSES[cause].meaning)), *(cell(r, cause) for r in rows)]
            for cause in sorted(filter(totals.get, CAUSES), key=lambda cause: -totals[cause])
        ]
        lead = tag("p", "What the record shows before each goal. Choose a number to list those goals.")
        meaning = note(
            "A goal may have several causes. A cause was there, which does not prove that it made the goal:"
            " watch some, and fork one with a mend."
        )
        head = ["Conceded by", *(names(row.team) for row in rows)]
        return [lead, table(head, body, "causes"), meaning, *remarks]


def place_for(kind: str, rows: Sequence[object], file: str) -> list[Html]:
    """Where the script puts a list."""
    without = tag("noscript", f"This list needs JavaScript. It is also in {file}.")
    return [tag("div", id=f"{kind}-list"), without] if rows else []


def _whole(text: str) -> str:
    return text.encode(errors="replace").decode()  # JSON cannot hold a lone surrogate.
