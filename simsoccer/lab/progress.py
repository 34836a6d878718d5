"""How a run is going."""

from msgspec import Struct, field

from simsoccer.lab.standings import Row


class Trouble(Struct):
    """Matches that did not go as they should."""

    crashed: int = 0
    hung: int = 0
    with_faults: int = 0  # played to the end, with a robot whose program failed
    example: str = ""

    def count(self, status: str, problem: str) -> None:
        """Take a match that ended so, with what went wrong in it."""
        self.crashed += status == "crashed"
        self.hung += status == "hung"
        self.with_faults += status not in ("crashed", "hung") and bool(problem)
        self.example = self.example or problem.strip()


class Progress(Struct, frozen=True):
    done: int  # matches, with those of earlier runs
    planned: int | None  # None if only the time sets a limit
    seconds_left: float | None  # None until a match has finished
    standings: list[Row]
    note: str
    counted: str = "matches"  # or a robot's "trials"
    trouble: Trouble = field(default_factory=Trouble)
