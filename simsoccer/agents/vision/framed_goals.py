"""Goals of posts and a crossbar: how far each post is, which one it is, and the gaps between them."""

from collections.abc import Iterator, Sequence
from math import atan2, hypot, radians, sqrt

from msgspec import Struct
from msgspec.structs import astuple, replace

from simsoccer.agents.vision import measure
from simsoccer.agents.vision.colours import CLASS_NAMES
from simsoccer.agents.vision.frame import POST, Found, ImageBuffers
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.posts import MOST_BARS, Bar, find_bars
from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2, wrap
from simsoccer.core.league import GoalFrame, League
from simsoccer.core.records import blank_table
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Gap, Percepts, Sighting

_GATE = 3.0  # standard deviations by which two measures of one distance may disagree
_NARROWEST_GAP = 0.04  # rad


class _Post(Struct, frozen=True, gc=False):
    seen: Sighting  # labelled with the goal's colour alone
    stroke: tuple[float, float, float, float]  # its top and its foot in the image
    crossbar: int  # 1 if that leaves it to the right, which makes it the left post; -1; or 0


class FramedGoals:
    def __init__(self, league: League, frame: GoalFrame, robot: RobotModel, params: VisionParams) -> None:
        self._params, self._league, self._diameter = params, league, 2 * frame.post_radius
        self._colours = [CLASS_NAMES.index(name) for name in set(league.goals.colours) if name in CLASS_NAMES]
        self._colours.sort()
        self._apart, self._robot_radius = 2 * league.goals.post_y, robot.body.half_width
        self._longest = hypot(league.field.carpet_length, league.field.carpet_width)
        self._half_view = radians(robot.camera.view_deg[0]) / 2
        self._bars = blank_table(MOST_BARS, Bar)

    def added_to(
        self, percepts: Percepts, frame: ImageBuffers, camera: Floats, crossings: Sequence[Sighting]
    ) -> Percepts:
        """Also notes the posts in `frame`, for viewers."""
        count = 0
        for wanted in self._colours:
            count = find_bars(
                frame.classes, frame.regions, frame.region_count, wanted, frame.view, self._bars, count
            )
        measured = (self._measure(Bar(*bar), frame, camera) for bar in self._bars[:count].tolist())
        posts = sorted(filter(None, measured), key=lambda post: (-post.seen.confidence, post.seen.distance))
        if not posts:
            return percepts
        best = posts[0]
        partner = next((post for post in posts[1:] if self._are_a_goal(best.seen, post.seen)), None)
        colour = best.seen.label
        if partner is None:
            side = self._side(best, crossings) if self._params.post_hints else 0
            named = [(best, side)]
        else:
            side = 1 if wrap(best.seen.bearing - partner.seen.bearing) > 0 else -1
            named = [(best, side), (partner, -side)]
        marks = [
            replace(post.seen, label=f"post {colour}{('', ' left', ' right')[way]}") for post, way in named
        ]
        for post, way in named:
            found = Found(POST, CLASS_NAMES.index(colour), way, post.seen.confidence, *post.stroke)
            frame.found[frame.count] = astuple(found)
            frame.count += 1
        if partner is not None:
            marks.append(_goal(best.seen, partner.seen))
        far_end = self._far_end(best.seen, side, camera) if partner is None else partner.seen.bearing
        gaps = tuple(self._gaps(best.seen, far_end, percepts.robots)) if side else ()
        return replace(percepts, landmarks=(*percepts.landmarks, *marks), gaps=gaps)

    def _measure(self, bar: Bar, frame: ImageBuffers, camera: Floats) -> _Post | None:
        """Width, height and the foot's place each give the inverse of its distance, if they are in view."""
        x0, y0, x1, y1, wide, lens = bar.x0, bar.y0, bar.x1, bar.y1, bar.width, measure.given_camera(camera)
        params, tall, z = self._params, self._league.goals.height, lens.z
        focal = lens.focal_x
        (_, _, top), (x, y, foot) = measure.ray(camera, x0, y0), measure.ray(camera, x1, y1)
        margin = wide / 2 + 1
        cut = not margin < x1 < frame.width - margin
        topless = y0 < 2 or not margin < x0 < frame.width - margin
        # A foot that is low in the image is nearer along the line of sight than over the ground.
        slant = sqrt(1 + foot * foot) / hypot(
            1.0, (x1 - frame.width / 2) / focal, (y1 - frame.height / 2) / focal
        )
        by_width = (wide + 0.5) * slant / (focal * self._diameter)
        cues = (
            []
            if cut
            else [(by_width, 3 * params.size_sd * by_width + 1.5 * params.edge_sd / (focal * self._diameter))]
        )
        edge = frame.edge[min(max(int(x1), 0), frame.width - 1)]
        footed = bool(bar.on_carpet) and edge + 0.5 < y1 < frame.height - 1
        if footed:
            by_foot = 1 / (z / max(-foot, 1e-3) + self._diameter / 2)
            cues.append((by_foot, params.pitch_sd * (1 + foot * foot) / z + params.size_sd * by_foot))
        if not cues or (not footed and (y1 < frame.height - 3 or wide < 0.06 * frame.width)):
            return None
        inverse, sd = _fused(cues)
        if any(abs(value - inverse) > _GATE * error for value, error in cues):
            return None
        if not topless:
            by_height = (top - foot) / tall if footed else top / max(tall - z, 0.1)
            error = (params.size_sd * by_height + 2 * params.edge_sd / (focal * tall)) * (1 if footed else 4)
            miss = (by_height - inverse) / hypot(sd, error)
            if miss < -_GATE:
                return None  # too short for a post
            if miss < _GATE / 2:  # Otherwise it runs on into something of its colour.
                inverse, sd = _fused([*cues, (by_height, error)])
        if inverse * self._longest < 1:
            return None
        at = Vec2(lens.x + x / inverse, lens.y + y / inverse)
        seen = Sighting(
            CLASS_NAMES[int(bar.colour)], at.length, at.angle, sd / inverse**2 + 0.02,
            hypot(params.bearing_sd, (0.04 if cut else 0.01) * inverse), 0.5 + 0.2 * len(cues),
        )  # fmt: skip
        return _Post(seen, (x0, y0, x1, y1), 0 if topless or cut else int(bar.crossbar))

    def _are_a_goal(self, first: Sighting, second: Sighting) -> bool:
        apart = first.position.distance_to(second.position)
        slack = 0.15 * self._apart + 1.5 * hypot(first.distance_sd, second.distance_sd)
        across = abs(wrap(first.bearing - second.bearing)) * min(first.distance, second.distance)
        return (
            first.label == second.label and abs(apart - self._apart) < slack and across < 1.25 * self._apart
        )

    def _side(self, post: _Post, crossings: Sequence[Sighting]) -> int:
        """1 for the left post. The penalty area meets the goal line in a T a little way outside each post."""
        if post.crossbar:
            return post.crossbar
        beside = (self._league.field.penalty_area_width - self._apart) / 2
        for crossing in crossings:
            away, turn = (
                crossing.position.distance_to(post.seen.position),
                wrap(crossing.bearing - post.seen.bearing),
            )
            if crossing.label == "crossing T" and abs(away - beside) < 0.5 * beside and abs(turn) > 0.05:
                return 1 if turn > 0 else -1
        return 0

    def _far_end(self, post: Sighting, side: int, camera: Floats) -> float:
        """Where the mouth leaves the image, or short of the other post if something hides that."""
        edge = wrap(measure.given_camera(camera).yaw - side * self._half_view - post.bearing)
        widest = atan2(0.7 * self._apart, post.distance)
        return post.bearing - side * min(max(-side * edge, 0.0), widest)

    def _gaps(self, post: Sighting, far_end: float, robots: Sequence[Sighting]) -> Iterator[Gap]:
        inset = atan2(self._diameter / 2, post.distance)
        right, left = sorted((post.bearing, post.bearing + wrap(far_end - post.bearing)))
        left -= inset
        shadows = [(each.bearing, atan2(self._robot_radius, each.distance)) for each in robots]
        for bearing, half in [*sorted(shadows, reverse=True), (right, inset)]:
            stop = max(bearing + half, right + inset)
            if left - stop > _NARROWEST_GAP:
                yield Gap(post.label, left, stop)
            left = min(left, bearing - half)


def _fused(cues: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The mean of (value, standard deviation) pairs, each counting by its precision."""
    precision = sum(sd**-2 for _, sd in cues)
    return sum(value / sd**2 for value, sd in cues) / precision, precision**-0.5


def _goal(first: Sighting, second: Sighting) -> Sighting:
    middle = (first.position + second.position) * 0.5
    sd = (first.distance_sd + second.distance_sd) / 2
    bearing_sd = first.bearing_sd + abs(wrap(first.bearing - second.bearing)) * sd / (3 * middle.length + 0.1)
    return Sighting(f"goal {first.label}", middle.length, middle.angle, sd, bearing_sd, second.confidence)
