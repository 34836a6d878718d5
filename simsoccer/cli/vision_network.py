"""What `simsoccer vision` does in a league that a network sees."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from simsoccer.agents.vision.choice import uses_network
from simsoccer.agents.vision.params import VisionParams
from simsoccer.cli.printing import counting, print_json
from simsoccer.core.errors import InputError
from simsoccer.core.extras import install_command
from simsoccer.core.league import League
from simsoccer.core.league_files import load_league
from simsoccer.core.output import check_room
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import load_robot

if TYPE_CHECKING:
    from simsoccer.tools.vision.footage import Shot
    from simsoccer.tools.vision.learning.scoring import Score

STEPS, HOLD_OUT = 800, 0.15
_REPORTS = 10  # lines of progress, where there is no terminal for a bar


def network_league(name: str | None, model: Path | None = None) -> League | None:
    """The league, if a network sees it."""
    league = None if name is None else load_league(name)
    if league is not None and uses_network(
        league, VisionParams(model="given" if model and league.symmetric else "")
    ):
        return league
    return None


def refuse(why: str, **options: object) -> None:
    """InputError if any of these options was given."""
    for name, value in options.items():
        if value is not None and value is not False:
            raise InputError(f"--{name.replace('_', '-')} {why}")


def write_frames(league: League, folder: Path, count: int, seed: int) -> None:
    from simsoccer.tools.vision.learning.random_frames import RandomFrames
    from simsoccer.tools.vision.learning.yolo_folder import write_yolo_folder

    with _progress("Rendering", count) as advance:
        write_yolo_folder(folder, RandomFrames(league, load_robot(league.robot), seed), count, seed, advance)
    print(f"{count} frames and their labels are in {folder}")


def train(
    folder: Path, out: Path, league: League, start: Path | None, steps: int, hold_out: float, seed: int,
    *, ycbcr: bool, json: bool, warn: Callable[[str], None],
) -> None:  # fmt: skip
    from simsoccer.agents.vision.modern.feeding import CLASSES
    from simsoccer.agents.vision.modern.network import MODEL_FILE, SHIPPED

    if not 0 <= hold_out <= 0.9:
        raise InputError(f"--hold-out {hold_out:g}: is no usable share of the frames. Give 0 to 0.9.")
    if out.resolve() == SHIPPED.resolve():
        raise InputError(f"{out}: is the shipped model, so it is left alone. Write to another name.")
    check_room(out, MODEL_FILE, make_folder=True)
    if missing := [name for name in ("torch", "onnx", "yaml") if find_spec(name) is None]:
        raise InputError(f"training a network needs {' and '.join(missing)}. Run: {install_command('learn')}")

    from simsoccer.tools.vision.learning import adapting, export, label_files, scoring

    start, params = start or SHIPPED, VisionParams()
    frames = label_files.read_labelled(folder, ycbcr=ycbcr, warn=warn)
    taught, held = adapting.split(frames, hold_out)
    if not (names := [CLASSES[kind] for kind in adapting.labelled_classes(taught)]):
        raise InputError(
            f"{folder}: has no labelled thing beside the frames held out. Label more, or give --hold-out 0."
        )
    before = scoring.score_model(start, held, params)
    with _progress(f"Learning from {len(taught)} frames", steps) as advance:
        model = adapting.adapt(start, taught, league, load_robot(league.robot), steps, seed, advance)
    export.save_model(model, out)
    after = scoring.score_model(out, held, params)
    if json:
        scores = {
            name: {"before": _as_dict(before[name]), "after": _as_dict(after[name])} for name in names if held
        }
        held_out = [str(each.picture.path.relative_to(folder)) for each in held]
        print_json({"model": str(out), "images": len(taught), "held_out": held_out, "scores": scores})
        return
    print(f'Wrote {out}, from {len(taught)} frames. A team uses it with: vision.model = "{out.name}"')
    print(
        f"On {len(held)} frames that it did not learn from:"
        if held
        else "No frames were held out to try it on."
    )
    for name in names if held else ():
        print(f"  {name + 's':7}before: {before[name]}\n{'':9}after:  {after[name]}")


def fit(robot: RobotModel, shots: "Iterable[Shot]") -> RobotModel:
    from simsoccer.tools.vision import detection_fit

    if robot.detection is None:
        raise InputError(
            f"robot '{robot.name}' has no [detection] table to fit. Use one that has, such as nao6."
        )
    both = detection_fit.compare_with_model(shots)
    new = detection_fit.fitted(robot, both)
    assert new.detection is not None
    print(f"In {both.frames} frames, camera (percepts model):")
    for name, kind in detection_fit.KINDS.items():
        camera, model = both.camera, both.model
        in_sds = (
            ""
            if kind == "line"
            else ", errors in their own sds {:.1f} and {:.1f}".format(*camera.honesty(kind))
        )
        print(
            f"{name}s: found {len(camera.found(kind))} ({len(model.found(kind))}), "
            f"false {camera.false(kind)} ({model.false(kind)}), "
            f"distance error {camera.error(kind):.3f} ({model.error(kind):.3f}){in_sds}; "
            f"fitted rate {getattr(new.detection.rates, name):g}"
        )
    return new


def _as_dict(score: "Score") -> dict[str, Any]:
    return {
        "labelled": score.labelled,
        "found": score.found,
        "false_per_frame": round(score.false_per_frame, 4),
    }


@contextmanager
def _progress(what: str, total: int) -> Iterator[Callable[[], None]]:
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        bar()
        if not sys.stderr.isatty() and done % max(total // _REPORTS, 50) == 0:
            print(f"{what}: {done} of {total}", file=sys.stderr, flush=True)

    with counting(what, total) as bar:
        yield advance
