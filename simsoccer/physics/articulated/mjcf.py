"""MuJoCo's description of a field, a ball and robots, made from the league's and the robots' files.

The ball is the first body, and each robot's trunk and links follow in the order of its joints.
"""

from collections.abc import Iterator, Sequence
from math import atan, cos, dist, hypot, log, pi, radians, sin
from xml.etree.ElementTree import Element, SubElement, tostring

from simsoccer.core.geometry import Vec2
from simsoccer.core.league import BallSpec, League
from simsoccer.core.robot import RobotModel
from simsoccer.core.skeleton import TRUNK, Skeleton, Vector

GRAVITY = 9.81  # m/s^2
FLOOR = "floor"
# s in which a servo at full torque brings its own rotor to 1 rad/s. It sets the rotor's inertia.
_SPIN_UP = 0.005

_SHELL = 2 / 3  # The ball is hollow: its moment of inertia in units of mass times radius squared.
_PLASTIC = 0.3  # friction between robots, and of a robot on the ball or a wall
_BALL_ON_CARPET = 0.5
_SPIN_FRICTION = 0.002  # m: the radius of the ball's patch of carpet, times its friction
_SOFTNESS = 0.012  # s in which carpet and bodies give way. It must be at least two steps.
_BALL_STIFFNESS = 150.0  # rad/s: a bounce takes pi over this
_FENCE = 1.0  # m. Walls and goals count as this high, since the rules know no ball that flies over them.
_LIGHTEST = 0.002  # kg, of a link without a shape
_BALL, _ROBOT, _FIXED = 1, 2, 4  # bits that say what collides

Capsule = tuple[Vector, Vector, float]


def describe(league: League, models: Sequence[RobotModel], step: float) -> str:
    root = Element("mujoco")
    _add(root, "compiler", angle="radian")
    # A pyramid's friction depends on the direction, which would bend a rolling ball's path.
    option = _add(root, "option", timestep=step, gravity=(0, 0, -GRAVITY), cone="elliptic", tolerance=1e-6)
    _add(option, "flag", eulerdamp="disable", sensor="disable")
    _add(_add(root, "default"), "geom", solref=(_SOFTNESS, 1), friction=_PLASTIC)
    world, contacts, motors = (_add(root, tag) for tag in ("worldbody", "contact", "actuator"))
    _add_field(world, league)
    _add_ball(world, contacts, league.ball)
    for index, model in enumerate(models):
        _add_robot(world, contacts, motors, model, f"{index}:")
    return tostring(root, "unicode")


def _add(parent: Element, tag: str, /, **attributes: object) -> Element:
    texts = {
        key: " ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        for key, value in attributes.items()
    }
    return SubElement(parent, tag, texts)


def _bouncing(share: float) -> tuple[float, float]:
    """The stiffness and damping, as MuJoCo takes them, that give back this share of a speed."""
    loss = -log(max(share, 0.01))
    return -(_BALL_STIFFNESS**2), -max(2 * _BALL_STIFFNESS * loss / hypot(pi, loss), 1.0)


def _add_field(world: Element, league: League) -> None:
    _add(world, "geom", name=FLOOR, type="plane", size=(0, 0, 1), contype=0, conaffinity=0)
    fixed = {
        "contype": _FIXED, "conaffinity": 0, "priority": 2, "solref": _bouncing(league.ball.bounce_off_walls),
    }  # fmt: skip

    def slab(start: Vec2, stop: Vec2, half: float, over: float = 0.0) -> None:
        middle, size = (start + stop) * 0.5, (start.distance_to(stop) / 2 + over, half, _FENCE / 2)
        turn = 0, 0, start.angle_to(stop)
        _add(world, "geom", type="box", pos=(middle.x, middle.y, _FENCE / 2), size=size, euler=turn, **fixed)

    half = league.goals.wall_thickness / 2
    for end in (1, -1):
        for start, stop in league.goal_walls(end):
            slab(start, stop, half, half)
    for centre, radius in league.pillars():
        _add(
            world,
            "geom",
            type="capsule",
            fromto=(centre.x, centre.y, 0, centre.x, centre.y, _FENCE),
            size=radius,
            **fixed,
        )
    half = league.field.wall_thickness / 2
    for start, stop in league.walls():
        out = Vec2.polar(half, start.angle_to(stop) - pi / 2)
        slab(start + out, stop + out, half)
        if league.field.wall_return:
            _add_slope(world, league, start, stop)


def _add_slope(world: Element, league: League, start: Vec2, stop: Vec2) -> None:
    """A wall's foot, twice as steep as a ball needs to start rolling, so that it rolls on as far again."""
    slope = atan(2 * (1 + _SHELL) * league.ball.deceleration / GRAVITY)
    half, heading = (league.ball.radius + league.field.wall_return / 2) / 2, start.angle_to(stop)
    middle = (start + stop) * 0.5 + Vec2.polar(half * (1 - sin(slope)), heading + pi / 2)
    centre = middle.x, middle.y, half * (slope - cos(slope))
    along, down = (cos(heading), sin(heading), 0), (-sin(heading), cos(heading), -slope)
    _add(
        world, "geom", type="box", pos=centre, xyaxes=(*along, *down),
        size=(start.distance_to(stop) / 2, half, half), contype=_FIXED, conaffinity=0, priority=2, group=1,
        condim=6, friction=(_BALL_ON_CARPET, _SPIN_FRICTION, _rolling_friction(league.ball)),
    )  # fmt: skip


def _rolling_friction(ball: BallSpec) -> float:
    return (1 + _SHELL) * ball.radius * ball.deceleration / GRAVITY


def _add_ball(world: Element, contacts: Element, ball: BallSpec) -> None:
    body = _add(world, "body", pos=(0, 0, ball.radius))
    _add(body, "freejoint")
    _add(
        body,
        "inertial",
        pos=(0, 0, 0),
        mass=ball.mass,
        diaginertia=(_SHELL * ball.mass * ball.radius**2,) * 3,
    )
    _add(
        body, "geom", name="ball", size=ball.radius, contype=_BALL, conaffinity=_ROBOT | _FIXED, priority=1,
        solref=_bouncing(ball.bounce_off_robots),
    )  # fmt: skip
    rolling = _rolling_friction(ball)
    friction = _BALL_ON_CARPET, _BALL_ON_CARPET, _SPIN_FRICTION, rolling, rolling
    _add(contacts, "pair", geom1=FLOOR, geom2="ball", condim=6, friction=friction, solref=(_SOFTNESS, 1))


def _add_robot(world: Element, contacts: Element, motors: Element, model: RobotModel, prefix: str) -> None:
    skeleton, _, part = model.parts()
    names = {link: f"{prefix}{number}" for number, link in enumerate((TRUNK, *skeleton.names))}
    bodies = {TRUNK: _add(world, "body", name=names[TRUNK])}
    _add(bodies[TRUNK], "freejoint", name=names[TRUNK])
    for joint in skeleton.joints:
        name = names[joint.name]
        bodies[joint.name] = body = _add(bodies[joint.parent], "body", name=name, pos=joint.offset)
        low, high = map(radians, joint.limits_deg)
        _add(
            body, "joint", name=name, axis=joint.axis, range=(low - 0.01, high + 0.01),
            armature=_SPIN_UP * part.torque,
        )  # fmt: skip
        _add(motors, "motor", joint=name, ctrlrange=(-part.torque, part.torque))

    solid = _capsules(skeleton)
    shapeless = [link for link in bodies if link not in solid]
    volume = sum(_volume(capsule) for capsules in solid.values() for capsule in capsules)
    density = max(model.body.mass - _LIGHTEST * len(shapeless), _LIGHTEST) / volume
    for link in shapeless:
        _add(bodies[link], "inertial", pos=(0, 0, 0), mass=_LIGHTEST, diaginertia=(1e-7,) * 3)
    for link, capsules in solid.items():
        for number, (start, stop, radius) in enumerate(capsules):
            form = {"pos": start} if start == stop else {"type": "capsule", "fromto": (*start, *stop)}
            name, collides = f"{names[link]}:{number}", _ROBOT | _FIXED
            _add(
                bodies[link], "geom", name=name, size=radius, density=density, contype=_ROBOT,
                conaffinity=collides, **form,
            )  # fmt: skip
            friction = part.friction, part.friction, 0, 0, 0
            _add(contacts, "pair", geom1=FLOOR, geom2=name, friction=friction, solref=(_SOFTNESS, 1))
        for other in _neighbours(skeleton, link, solid):
            _add(contacts, "exclude", body1=names[link], body2=names[other])


def _capsules(skeleton: Skeleton) -> dict[str, list[Capsule]]:
    """Each link's outline; or its detail if it has none, as a jaw."""
    outlined = {link for shape in skeleton.outline for link in (shape.link, skeleton.twin(shape.link))}
    capsules: dict[str, list[Capsule]] = {}
    for shape in (*skeleton.outline, *(each for each in skeleton.detail if each.link not in outlined)):
        (ax, ay, az), (bx, by, bz) = shape.at, shape.to or shape.at
        for link, side in [(shape.link, 1), (skeleton.twin(shape.link), -1)][: 1 + shape.mirrored]:
            capsules.setdefault(link, []).append(((ax, side * ay, az), (bx, side * by, bz), shape.radius))
    return capsules


def _volume(capsule: Capsule) -> float:
    start, stop, radius = capsule
    return pi * radius**2 * (dist(start, stop) + 4 / 3 * radius)


def _neighbours(skeleton: Skeleton, link: str, solid: dict[str, list[Capsule]]) -> Iterator[str]:
    """The nearest link with a shape towards the trunk. The two overlap where they are joined."""
    while link != TRUNK:
        link = skeleton.joint(link).parent
        if link in solid:
            yield link
            return
