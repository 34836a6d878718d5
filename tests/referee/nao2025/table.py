"""The tabletop for nao2025. The tests give the rule book's figures as numbers, and do not read the file's."""

from math import pi

from msgspec.structs import replace

from simsoccer.core.league_files import load_league
from simsoccer.core.robot_files import load_robot
from simsoccer.referee.signals import game_states
from tests.referee.table import Table

SHIELD, CUP, FALLBACK = (load_league("nao2025", players=size) for size in (5, 7, 2))
NAO = load_robot("nao6")
RATE = SHIELD.ticks_per_second
# Legal at either side's kick-off, and out of the way.
PLACES = {1: (-4.3, 0.0), 2: (-2.0, 1.9), 3: (-2.0, -1.9), 4: (-1.4, 2.4), 5: (-1.4, -2.4)}


def changed(league, table, **values):
    return replace(
        league, rules=replace(league.rules, **{table: replace(getattr(league.rules, table), **values)})
    )


class NaoTable(Table):
    """Five a side, in `PLACES`. Robots that stand still are not called inactive, unless `strict`."""

    def __init__(self, side="home", half=1, *, league=SHIELD, strict=False, kicker="us", **options):
        league = league if strict else changed(league, "fouls", inactive_seconds=None)
        kickoff = side if kicker == "us" else {"home": "away", "away": "home"}[side]
        options = {"us": PLACES, "them": PLACES, "kickoff": kickoff} | options
        super().__init__(side, half, league=league, body=NAO.body, model=NAO, **options)
        if options.get("state") not in ("initial", "standby"):
            self.line_up()

    @property
    def score_line(self):
        """Ours first."""
        return self.board.score[:: 1 if self.us == "home" else -1]

    @property
    def set_play(self):
        """Its kind and who takes it, or None."""
        board = self.board
        return board.set_play and (board.set_play, "us" if board.kickoff == self.us else "them")

    @property
    def penalized(self):
        return {who: self.penalty(who) for who in self.index if self.penalty(who)}

    def line_up(self):
        for who in self.index:
            x, y = PLACES[int(who[-1])]
            self.put(who, x, y) if who.startswith("us") else self.put(who, -x, -y, pi)

    def told(self, who):
        return game_states(self.board, self.league.rules, self.players)[self.index[who]]

    def seconds(self, who):
        return self.board.penalty_seconds[self.index[who]]

    def until(self, condition, limit=130, **meetings):
        """The seconds that it took."""
        for tick in range(round(limit * RATE) + 1):
            if condition():
                return tick / RATE
            self.step(**meetings)
        raise AssertionError(f"it has not happened in {limit} s")

    def until_penalized(self, who, **meetings):
        return self.until(lambda: self.penalty(who), **meetings)

    def move_ball(self, x, y, speed=1.0):
        self.put_ball(x, y)
        self.ball = replace(self.ball, vx=speed * self.end)

    def kick(self, who, x, y, *, stops=True):
        """It kicks the ball from where that lies, and a second passes on the ball's way to (x, y)."""
        self.move_ball(*self.ball_at)
        self.step(touches=[who], kicker=who)
        self.move_ball(x, y)
        self.run(1)
        if stops:
            self.put_ball(x, y)
            self.step()

    def shoot(self, who, end=1, off=None):
        """At the goal at `end`, where it goes in, perhaps `off` another robot."""
        self.kick(who, end * 4.0, 0.3, stops=False)
        self.move_ball(end * 4.4, 0.3)
        self.step(touches=[off] if off else ())
        self.move_ball(end * 4.6, 0.3)
        self.step()

    def put_out(self, who, x, y):
        """Over the line at (x, y)."""
        dx, dy = (0.0, 0.1 * y / 3) if abs(y) == 3 else (0.1 * x / 4.5, 0.0)
        self.roll((x - dx, y - dy), (x + dx, y + dy), by=who)

    def push(self, pusher, victim, x, y):
        """The victim stands at (x, y), and is walked into from -x until the pusher is called."""
        self.put(victim, x, y)
        self.put(pusher, x - 0.18, y, forward=0.2)
        return self.until_penalized(pusher, contacts=[(pusher, victim)])

    def last(self, kind):
        event = self.seen(kind)[-1]
        return {None: None, self.us: "us", self.them: "them"}[event.side], event.detail
