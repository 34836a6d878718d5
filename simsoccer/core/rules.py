"""A league's rules, as its file states them. A table that is left out is a rule that it lacks."""

from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import IN_METRES, Duration, Metres, Seconds, Spec

MAX_PLAYERS = 7
Players = Annotated[int, Meta(ge=1, le=MAX_PLAYERS)]
Size = Annotated[float, Meta(ge=0, le=5, extra=IN_METRES)]  # m, of something that may be absent
_Count = Annotated[int, Meta(ge=1, le=1000)]


class KickoffRules(Spec, frozen=True):
    initial_seconds: Seconds
    ready_seconds: Seconds  # at most
    set_seconds: Seconds
    others_behind: Metres  # How far from the halfway line everybody but the kicker stays.
    attackers_behind: Metres | None = None  # The same for the side that kicks off, if it differs.
    kicker_in_circle: bool = False  # Whether the kicker may stand in the centre circle.
    direct_goal: bool = True  # Whether a shot scores that was taken before the ball left the circle.
    longest_set_seconds: Seconds | None = None  # With it, set lasts a random time from `set_seconds` on.

    def behind(self, *, kicking: bool) -> float:
        return (self.attackers_behind if kicking else None) or self.others_behind


class ThrowInRules(Spec, frozen=True):
    line_y: Metres  # The throw-in lines run at +-y,
    line_end_x: Metres  # as far as +-x.
    setback: Metres  # towards the goal of the team that put the ball out
    corner: tuple[Metres, Metres]  # the corner-kick point in the (+x, +y) corner


class PenaltyRules(Spec, frozen=True):
    removal_seconds: Seconds
    holding_seconds: Duration
    keeper_holding_seconds: Duration  # in its own area
    carry_distance: Metres
    goalie_pushing_seconds: Duration
    player_pushing_seconds: Duration
    fallen_seconds: Duration
    keeper_removal_seconds: Seconds | None = None  # if it differs


class StuckRules(Spec, frozen=True):
    local_seconds: Duration  # without progress
    progress: Metres  # How far the ball must move to count as progress.
    global_seconds: Duration  # without a touch
    needs_first_touch: bool = False  # Whether those seconds count only after a touch since the kick-off.
    keeper_to_mark: bool = False  # Whether a stuck keeper is moved, to its penalty mark, and not the ball.


class TieBreak(Spec, frozen=True):
    """What decides a pair of sudden-death kicks with the same result."""

    seconds: Duration  # for one such kick
    faster_by: Seconds  # If both score, the one that is at least this much faster wins.
    nearer_by: Size  # If neither does, the one whose ball ends more than this much nearer the goal.


class ShootoutRules(Spec, frozen=True):
    kicks: Annotated[int, Meta(ge=1, le=100)]  # for each team
    sudden_death_kicks: Annotated[int, Meta(ge=0, le=100)]  # for each team, before a coin decides
    seconds: Duration  # for one kick
    mark_distance: Metres  # from the goal line to the ball
    run_up: Metres  # from the kicker to the ball
    tie_break: TieBreak | None = None
    one_touch: bool = False  # Then all kicks go at one goal, home begins, and level kicks are ranked.


class StandbyRules(Spec, frozen=True):
    """Before a half's first kick-off, robots stand still until the referee raises both hands."""

    seconds: tuple[Seconds, Seconds]  # the shortest and the longest wait
    gesture_seconds: Duration

    def __post_init__(self) -> None:
        if self.seconds[0] > self.seconds[1]:
            raise ValueError("'seconds' must give the lower value first. Swap them.")


class SetPlayRules(Spec, frozen=True):
    """Free kicks and penalty kicks, in place of throw-ins. An illegal position is then a penalty."""

    kickoff_seconds: Duration  # until the ball is free
    free_kick_seconds: Duration
    distance: Metres  # that opponents keep from the ball
    withdraw_seconds: Seconds  # that they have to get there
    foul_distance: Metres  # from the ball, within which pushing also gives a kick
    penalty_ready_seconds: Duration
    penalty_kick_seconds: Duration
    # What a goal needs after a restart: plays by two of the team; or a second play, after free kicks only.
    indirect: Literal["none", "two_robots", "second_play"] = "none"


class FoulRules(Spec, frozen=True):
    """The penalties that go with set plays. Each limit that is left out is an offence that is not called."""

    rise_seconds: Seconds  # added to a removal for each earlier one of that team
    wait_beside: Metres  # How far outside the side line a removed robot waits.
    in_set_seconds: Duration  # for an illegal position in set
    motion_in_set_seconds: Duration | None = None
    inactive_seconds: Duration | None = None
    get_up_tries: _Count | None = None
    into_goal_seconds: Duration | None = None  # of walking into a post or the net
    stance_seconds: Duration | None = None
    goal_area_players: Players | None = None  # of a team in its own goal area, at most


class SignalRules(Spec, frozen=True):
    """The referee whistles, and the GameController withholds the news for some seconds."""

    ready_delay: Seconds  # after the gesture in standby
    playing_delay: Seconds
    goal_delay: Seconds
    stray_whistle_seconds: Duration | None = None  # between whistles from the next field, on average
    # With it, the packets do not say who takes a free kick or a penalty kick. The referee points instead.
    pointing_seconds: Duration | None = None


class Rules(Spec, frozen=True):
    players: Players
    half_seconds: Duration
    kickoff: KickoffRules
    penalties: PenaltyRules
    stuck: StuckRules
    shootout: ShootoutRules
    throw_in: ThrowInRules | None = None  # An open field needs this, or `set_plays`.
    set_plays: SetPlayRules | None = None
    fouls: FoulRules | None = None
    standby: StandbyRules | None = None
    signals: SignalRules | None = None
    mercy_goals: _Count | None = None  # a lead that ends the match
    clock_stops: bool = True  # in ready and set
    ball_stop: bool = False  # Whether a half goes on until a rolling ball has stopped.

    def __post_init__(self) -> None:
        if (self.set_plays is None) != (self.fouls is None):
            raise ValueError("'set_plays' and 'fouls' belong together. Give both, or neither.")
        if self.set_plays is not None and self.throw_in is not None:
            raise ValueError("'set_plays' takes the place of 'throw_in'. Remove one.")
        if self.set_plays is None and (self.standby or self.signals):
            raise ValueError("'standby' and 'signals' need 'set_plays'. Add it, or remove them.")
