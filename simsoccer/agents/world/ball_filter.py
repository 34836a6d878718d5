"""The ball tracker's compiled step: two Kalman filters, for a ball at rest and for one that rolls.

Positions are in the robot's frame. Vision errs far more in distance than in bearing, so variances are
kept apart along the line of sight and across it.
"""

from math import atan2, cos, log, sin, sqrt

from simsoccer.core.compiled import Floats, kernel

# Entries of `state`. The rolling filter has (position, covariance, velocity) variances for each axis.
(
    REST_X, REST_Y, REST_ALONG, REST_ACROSS, X, Y, VX, VY, ALONG, _, _, ACROSS, _, _,
    EVIDENCE, STRAY_X, STRAY_Y, STRAY_AGE, AGE,
) = range(19)  # fmt: skip
SIZE = 19
ROLLING = 5.0  # The evidence, a log-likelihood ratio, from which the ball counts as rolling.

_GATE = 16.0  # squared sds, beyond which a sighting is a stray
_STOPPED = 0.1  # m/s
_KICKS, _ROLL = 1.0, 0.1  # m^2/s^3 of unforeseen acceleration, before it rolls and while it does
TRUSTED_AGE = 0.7  # s. After a longer gap, a sighting has to be seen twice.


@kernel
def restart(
    state: Floats, x: float, y: float, vx: float, vy: float, along_sd: float, across_sd: float
) -> None:
    state[REST_X], state[REST_Y], state[X], state[Y], state[VX], state[VY] = x, y, x, y, vx, vy
    state[REST_ALONG] = state[ALONG] = along_sd * along_sd
    state[REST_ACROSS] = state[ACROSS] = across_sd * across_sd
    state[ALONG + 1] = state[ACROSS + 1] = 0.0
    state[ALONG + 2] = state[ACROSS + 2] = 0.15
    state[EVIDENCE] = ROLLING if vx or vy else 0.0
    state[STRAY_AGE] = 1e9


@kernel
def track(
    state: Floats, forward: float, left: float, turn: float, seconds: float, deceleration: float,
    distance: float, bearing: float, distance_sd: float, bearing_sd: float,
    robot_x: float, robot_y: float, heading: float,
) -> tuple[float, float, float, float, float, float, float, float, float]:  # fmt: skip
    """One frame, with a `distance` of 0 if no ball was seen.

    Gives x, y, vx, vy, the seconds since it was seen, its distance and bearing, and x and y on the field.
    """
    _predict(state, forward, left, turn, seconds, deceleration)
    if distance > 0:
        x, y = distance * cos(bearing), distance * sin(bearing)
        share, bearing_sd = distance_sd / distance + 0.01, bearing_sd + 0.01
        if state[AGE] < TRUSTED_AGE and _correct(state, x, y, share, bearing_sd):
            state[AGE] = 0.0
        elif state[STRAY_AGE] < 0.25 and _agree(state[STRAY_X], state[STRAY_Y], x, y, share, bearing_sd):
            x, y = (x + state[STRAY_X]) / 2, (y + state[STRAY_Y]) / 2
            restart(state, x, y, 0.0, 0.0, share * distance, bearing_sd * distance)
            state[AGE] = 0.0
        else:
            state[STRAY_X], state[STRAY_Y], state[STRAY_AGE] = x, y, 0.0
    vx = vy = 0.0
    if state[EVIDENCE] >= ROLLING:
        state[REST_X], state[REST_Y], vx, vy = state[X], state[Y], state[VX], state[VY]
        state[REST_ALONG], state[REST_ACROSS] = state[ALONG], state[ACROSS]
        if vx * vx + vy * vy < _STOPPED**2:
            state[EVIDENCE] = 0.0
    x, y, c, s = state[REST_X], state[REST_Y], cos(heading), sin(heading)
    on_field = robot_x + c * x - s * y, robot_y + s * x + c * y
    return x, y, vx, vy, state[AGE], sqrt(x * x + y * y), atan2(y, x), on_field[0], on_field[1]


@kernel
def _predict(
    state: Floats, forward: float, left: float, turn: float, seconds: float, deceleration: float
) -> None:
    speed = sqrt(state[VX] ** 2 + state[VY] ** 2)
    slowed = max(0.0, 1 - deceleration * seconds / (speed + 1e-9))
    vx, vy = state[VX] * slowed, state[VY] * slowed
    state[X] += vx * seconds
    state[Y] += vy * seconds
    c, s = cos(turn), sin(turn)
    state[VX], state[VY] = c * vx + s * vy, c * vy - s * vx
    for at in (REST_X, X, STRAY_X):
        x, y = state[at] - forward, state[at + 1] - left
        state[at], state[at + 1] = c * x + s * y, c * y - s * x
    state[AGE] += seconds
    state[STRAY_AGE] += seconds

    # Odometry's errors last over many frames, so they count for more than their size.
    walked = 0.1 * (forward * forward + left * left) + 2e-4 * seconds
    swung = walked + 0.2 * turn * turn * (state[X] ** 2 + state[Y] ** 2)
    push = _KICKS if state[EVIDENCE] < ROLLING else _ROLL
    for rest, at, blur in ((REST_ALONG, ALONG, walked), (REST_ACROSS, ACROSS, swung)):
        state[rest] += blur
        state[at] += blur + seconds * (2 * state[at + 1] + seconds * state[at + 2])
        state[at + 1] += seconds * state[at + 2]
        state[at + 2] = min(state[at + 2] + push * seconds, 1.0)


@kernel
def _agree(x0: float, y0: float, x1: float, y1: float, share: float, bearing_sd: float) -> bool:
    distance = sqrt(x1 * x1 + y1 * y1)
    along, across = (x0 * x1 + y0 * y1) / distance - distance, (x0 * y1 - y0 * x1) / distance
    return (along / (share * distance + 0.04)) ** 2 + (across / (bearing_sd * distance + 0.04)) ** 2 < _GATE


@kernel
def _correct(state: Floats, x: float, y: float, share: float, bearing_sd: float) -> bool:
    """Take in a sighting, unless it is too far from where the ball should be."""
    expected = sqrt(state[X] ** 2 + state[Y] ** 2) + 1e-9
    ux, uy = state[X] / expected, state[Y] / expected
    # From the expected distance: sds from the measured one would favour sightings that fall short.
    along_noise, across_noise = (share * expected) ** 2 + 1e-5, (bearing_sd * expected) ** 2 + 1e-5
    dx, dy = x - state[X], y - state[Y]
    surprise = (dx * ux + dy * uy) ** 2 / (state[ALONG] + along_noise)
    if surprise + (dy * ux - dx * uy) ** 2 / (state[ACROSS] + across_noise) > _GATE:
        return False
    rest_dx, rest_dy, evidence = x - state[REST_X], y - state[REST_Y], 0.0
    for rest, at, ax, ay, noise in (
        (REST_ALONG, ALONG, ux, uy, along_noise),
        (REST_ACROSS, ACROSS, -uy, ux, across_noise),
    ):
        off, spread = rest_dx * ax + rest_dy * ay, state[rest] + noise
        gain = state[rest] / spread
        state[REST_X] += gain * off * ax
        state[REST_Y] += gain * off * ay
        state[rest] *= 1 - gain
        evidence += (off * off / spread + log(spread)) / 2

        off, spread = dx * ax + dy * ay, state[at] + noise
        gain, speed_gain = state[at] / spread, state[at + 1] / spread
        state[X] += gain * off * ax
        state[Y] += gain * off * ay
        state[VX] += speed_gain * off * ax
        state[VY] += speed_gain * off * ay
        state[at + 2] -= speed_gain * state[at + 1]
        state[at + 1] *= 1 - gain
        state[at] *= 1 - gain
        evidence -= (off * off / spread + log(spread)) / 2
    if state[EVIDENCE] < ROLLING:
        state[EVIDENCE] = max(0.0, state[EVIDENCE] + evidence)
    return True
