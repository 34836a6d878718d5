"""The ball tracker's compiled step: two Kalman filters, for a ball at rest and for one that rolls.

Positions are in the robot's frame. Vision errs far more in distance than in bearing, so variances are
kept apart along the line of sight and across it.
"""

from math import atan2, cos, log, sin, sqrt

from simsoccer.core.compiled import Floats, kernel
from simsoccer.core.records import Record, column, records, width

ROLLING = 5.0  # The evidence, a log-likelihood ratio, from which the ball counts as rolling.

_GATE = 16.0  # squared sds, beyond which a sighting is a stray
_NEAR = 0.6  # m from the track, beyond the sighting's own error
_STOPPED = 0.1  # m/s
_KICKS, _ROLL = 1.0, 0.1  # m^2/s^3 of unforeseen acceleration, before it rolls and while it does
TRUSTED_AGE = 0.7  # s. After a longer gap, a sighting has to be seen twice.


class _Variances(Record):
    """Along one axis."""

    rest: float  # of the resting filter's position. The others are the rolling filter's.
    position: float
    covariance: float
    velocity: float


class _State(Record):
    rest_x: float  # the resting filter's ball
    rest_y: float
    x: float  # the rolling filter's
    y: float
    vx: float
    vy: float
    along: _Variances
    across: _Variances
    evidence: float  # that it rolls
    stray_x: float  # the last sighting that did not fit
    stray_y: float
    stray_age: float  # s since then
    age: float  # s since the ball was seen
    strays: float  # in a row, that agreed with each other


SIZE, AGE, STRAY_AGE = width(_State), column(_State, "age"), column(_State, "stray_age")


@kernel
def restart(row: Floats, x: float, y: float, vx: float, vy: float, along_sd: float, across_sd: float) -> None:
    state = records(row, _State)[0]
    state.rest_x, state.rest_y, state.x, state.y, state.vx, state.vy = x, y, x, y, vx, vy
    state.along.rest = state.along.position = along_sd * along_sd
    state.across.rest = state.across.position = across_sd * across_sd
    state.along.covariance = state.across.covariance = 0.0
    state.along.velocity = state.across.velocity = 0.15
    state.evidence = ROLLING if vx or vy else 0.0
    state.stray_age = 1e9


@kernel
def track(
    row: Floats, forward: float, left: float, turn: float, seconds: float, deceleration: float,
    distance: float, bearing: float, distance_sd: float, bearing_sd: float,
    robot_x: float, robot_y: float, heading: float, confirmations: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:  # fmt: skip
    """One frame, with a `distance` of 0 if no ball was seen.

    A sighting far from the ball's track takes over after so many `confirmations`, and a near one after one.
    Gives x, y, vx, vy, the seconds since it was seen, its distance and bearing, and x and y on the field.
    """
    state = records(row, _State)[0]
    _predict(state, forward, left, turn, seconds, deceleration)
    if distance > 0:
        x, y = distance * cos(bearing), distance * sin(bearing)
        share, bearing_sd = distance_sd / distance + 0.01, bearing_sd + 0.01
        if state.age < TRUSTED_AGE and _correct(state, x, y, share, bearing_sd):
            state.age = 0.0
        else:
            again = state.stray_age < 0.25 and _agree(state.stray_x, state.stray_y, x, y, share, bearing_sd)
            state.strays = state.strays + 1 if again else 0.0
            near = (x - state.x) ** 2 + (y - state.y) ** 2 < (_NEAR + 2 * share * distance) ** 2
            if state.strays >= (1.0 if near else confirmations):
                x, y = (x + state.stray_x) / 2, (y + state.stray_y) / 2
                restart(row, x, y, 0.0, 0.0, share * distance, bearing_sd * distance)
                state.age = 0.0
            else:
                state.stray_x, state.stray_y, state.stray_age = x, y, 0.0
    vx = vy = 0.0
    if state.evidence >= ROLLING:
        state.rest_x, state.rest_y, vx, vy = state.x, state.y, state.vx, state.vy
        state.along.rest, state.across.rest = state.along.position, state.across.position
        if vx * vx + vy * vy < _STOPPED**2:
            state.evidence = 0.0
    x, y, c, s = state.rest_x, state.rest_y, cos(heading), sin(heading)
    on_field = robot_x + c * x - s * y, robot_y + s * x + c * y
    return x, y, vx, vy, state.age, sqrt(x * x + y * y), atan2(y, x), on_field[0], on_field[1]


@kernel
def _predict(
    state: _State, forward: float, left: float, turn: float, seconds: float, deceleration: float
) -> None:
    speed = sqrt(state.vx**2 + state.vy**2)
    slowed = max(0.0, 1 - deceleration * seconds / (speed + 1e-9))
    vx, vy = state.vx * slowed, state.vy * slowed
    state.x += vx * seconds
    state.y += vy * seconds
    c, s = cos(turn), sin(turn)
    state.vx, state.vy = c * vx + s * vy, c * vy - s * vx
    state.rest_x, state.rest_y = _moved(state.rest_x, state.rest_y, forward, left, c, s)
    state.x, state.y = _moved(state.x, state.y, forward, left, c, s)
    state.stray_x, state.stray_y = _moved(state.stray_x, state.stray_y, forward, left, c, s)
    state.age += seconds
    state.stray_age += seconds

    # Odometry's errors last over many frames, so they count for more than their size.
    walked = 0.1 * (forward * forward + left * left) + 2e-4 * seconds
    swung = walked + 0.2 * turn * turn * (state.x**2 + state.y**2)
    push = _KICKS if state.evidence < ROLLING else _ROLL
    for axis, blur in ((state.along, walked), (state.across, swung)):
        axis.rest += blur
        axis.position += blur + seconds * (2 * axis.covariance + seconds * axis.velocity)
        axis.covariance += seconds * axis.velocity
        axis.velocity = min(axis.velocity + push * seconds, 1.0)


@kernel
def _moved(x: float, y: float, forward: float, left: float, c: float, s: float) -> tuple[float, float]:
    """A point in the robot's frame after a step, whose turn has the cosine `c` and the sine `s`."""
    x, y = x - forward, y - left
    return c * x + s * y, c * y - s * x


@kernel
def _agree(x0: float, y0: float, x1: float, y1: float, share: float, bearing_sd: float) -> bool:
    distance = sqrt(x1 * x1 + y1 * y1)
    along, across = (x0 * x1 + y0 * y1) / distance - distance, (x0 * y1 - y0 * x1) / distance
    return (along / (share * distance + 0.04)) ** 2 + (across / (bearing_sd * distance + 0.04)) ** 2 < _GATE


@kernel
def _correct(state: _State, x: float, y: float, share: float, bearing_sd: float) -> bool:
    """Take in a sighting, unless it is too far from where the ball should be."""
    expected = sqrt(state.x**2 + state.y**2) + 1e-9
    ux, uy = state.x / expected, state.y / expected
    # From the expected distance: sds from the measured one would favour sightings that fall short.
    along_noise, across_noise = (share * expected) ** 2 + 1e-5, (bearing_sd * expected) ** 2 + 1e-5
    dx, dy = x - state.x, y - state.y
    surprise = (dx * ux + dy * uy) ** 2 / (state.along.position + along_noise)
    if surprise + (dy * ux - dx * uy) ** 2 / (state.across.position + across_noise) > _GATE:
        return False
    rest_dx, rest_dy, evidence = x - state.rest_x, y - state.rest_y, 0.0
    for axis, ax, ay, noise in ((state.along, ux, uy, along_noise), (state.across, -uy, ux, across_noise)):
        off, spread = rest_dx * ax + rest_dy * ay, axis.rest + noise
        gain = axis.rest / spread
        state.rest_x += gain * off * ax
        state.rest_y += gain * off * ay
        axis.rest *= 1 - gain
        evidence += (off * off / spread + log(spread)) / 2

        off, spread = dx * ax + dy * ay, axis.position + noise
        gain, speed_gain = axis.position / spread, axis.covariance / spread
        state.x += gain * off * ax
        state.y += gain * off * ay
        state.vx += speed_gain * off * ax
        state.vy += speed_gain * off * ay
        axis.velocity -= speed_gain * axis.covariance
        axis.covariance *= 1 - gain
        axis.position *= 1 - gain
        evidence -= (off * off / spread + log(spread)) / 2
    if state.evidence < ROLLING:
        state.evidence = max(0.0, state.evidence + evidence)
    return True
