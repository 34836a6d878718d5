"""`simsoccer vision`: tools that work on image files."""

import os
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option, Typer

from simsoccer.cli import flags
from simsoccer.cli.pictures import check_png
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.output import ROBOT, WRITTEN_BY_US, check_room, write_text

if TYPE_CHECKING:
    from simsoccer.core.league import League
    from simsoccer.core.robot import RobotModel
    from simsoccer.tools.vision import detecting, detecting_modern
    from simsoccer.tools.vision.dataset import DatasetImage
    from simsoccer.tools.vision.footage import Shot

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Train and try the agents' vision on image files.\n\nExample: simsoccer vision detect frames",
)

_EVERY = 2.0  # s between the frames that are taken from a recording
_FOR_NETWORK = "is for a league that a network sees. Add --league nao2025."
_FOR_TABLE = "is for colour tables, and this league is seen by a network. Leave it out."

Ycbcr = Annotated[
    bool, Option("--ycbcr", help="The images' channels hold Y, Cb and Cr, as do any in a folder named ycbcr.")
]


def _warn(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr)


@app.command()
def label(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="Holds images, itself or in rgb/ or ycbcr/. Or a recording.")
    ],
    ycbcr: Ycbcr = False,
) -> None:
    """Paint colour classes on images, with a preview of what `train` would learn. It writes DIR/masks/.

    Example: simsoccer vision label frames
    """
    from simsoccer.render.display import display_problem
    from simsoccer.tools.vision.painting import Painting

    if folder.suffix.casefold() == ".mcap":
        folder = _extract(folder, None, _EVERY)
    painting = Painting(folder, ycbcr=ycbcr, warn=_warn)
    if (problem := display_problem()) is not None:
        raise RunError(f"no window can open: {problem}. Masks can also be painted in any image editor.")

    from simsoccer.tools.vision.label_window import LabelWindow

    LabelWindow(painting).run()


@app.command()
def frames(
    file: Annotated[Path | None, Argument(metavar="[FILE]", help="A recording that holds images.")] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="[default: FILE-frames, or frames]")] = None,
    every: Annotated[float, Option(metavar="SECONDS", help="Between two frames of a recording.")] = _EVERY,
    league: Annotated[
        str | None,
        Option(metavar="NAME", help="Instead of a recording: render frames of nao2025, with YOLO labels."),
    ] = None,
    count: Annotated[
        int | None, Option(metavar="N", min=1, help="Of rendered frames. [default: 1000]")
    ] = None,
    seed: flags.Seed = None,
) -> None:
    """Save a recording's camera frames as images, or render labelled frames to train a detector on.

    Example: simsoccer vision frames run.mcap --out frames

    Example: simsoccer vision frames --league nao2025 --count 200 --out rendered
    """
    from simsoccer.cli import vision_network

    if file is None:
        if (rules := vision_network.network_league(league)) is None:
            raise InputError("name a recording, or give --league nao2025 for rendered frames with labels.")
        vision_network.write_frames(rules, out or Path("frames"), count or 1000, seed or 0)
        return
    vision_network.refuse(
        "is for rendered frames. Leave it out, or name no recording.", league=league, count=count, seed=seed
    )
    if not every >= 0:
        raise InputError(f"--every {every:g}: is no usable time. Give 0 or more seconds.")
    _extract(file, out, every)


def _extract(file: Path, out: Path | None, every: float) -> Path:
    from simsoccer.cli.recordings import open_recording
    from simsoccer.tools.vision.extracting import extract_frames

    with open_recording(file) as recording:
        folder, count, kept = extract_frames(recording, out, every)
    if kept:
        _warn(f"{folder} held {kept} of these names already, and those files are left as they were.")
    print(f"{count} frames are in {folder}")
    return folder


@app.command()
def fit(
    frames: Annotated[int, Option(metavar="N", min=100, help="For each lighting.")] = 2000,
    league: flags.League = None,
    seed: flags.Seed = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write the fitted robot's file.")] = None,
    plot: Annotated[Path | None, Option(metavar="PNG", help="Plot camera and model side by side.")] = None,
) -> None:
    """Measure vision on rendered frames, and fit the percepts model to it. The fit never lowers the noise.

    Example: simsoccer vision fit --plot fit.png --out fitted.toml
    """
    from simsoccer.cli import vision_network
    from simsoccer.cli.printing import counting
    from simsoccer.core.robot_files import robot_toml
    from simsoccer.match.options import match_options
    from simsoccer.sensors.camera.lighting import LIGHTINGS
    from simsoccer.simulation.options import load_equipment
    from simsoccer.tools.vision.footage import Shot, shots

    options = match_options({"league": league, "seed": seed})
    rules, (model, _) = load_equipment(options)
    if network := vision_network.network_league(options.league):
        vision_network.refuse(_FOR_TABLE, plot=plot)
    check_png("--plot", plot)
    if out is not None:
        check_room(out, ROBOT)

    def footage() -> Iterator[Shot]:
        with counting("Rendering", frames * len(LIGHTINGS)) as advance:
            for number, lighting in enumerate(LIGHTINGS, options.seed + 1000):  # not the halls of training
                for shot in shots(frames, seed=number, lighting=lighting, league=options.league):
                    advance()
                    yield shot

    new = vision_network.fit(model, footage()) if network else _fit_colours(model, footage(), rules, plot)
    print(f"{model.name} is {'already this harsh' if new == model else 'kinder than the fit'}.")
    if out is not None:
        text = f"{WRITTEN_BY_US}: percepts fitted to rendered vision.\n{robot_toml(new)}"
        write_text(out, text, ROBOT, make_folder=True)


def _fit_colours(
    model: "RobotModel", shots: "Iterator[Shot]", rules: "League", plot: Path | None
) -> "RobotModel":
    from simsoccer.tools.vision import percept_fit
    from simsoccer.tools.vision.survey import survey

    measured = survey(shots)
    new = percept_fit.fitted(model, measured, rules.ticks_per_second)
    for kind, members in percept_fit.KINDS.items():
        reach, noise = getattr(new.camera, f"{kind}_range"), new.noise.of(kind)
        rows = [row for row in measured.rows if row.kind in members and row.distance <= reach]
        seen = percept_fit.measure(rows, measured.frames)
        print(
            f"{kind}s within {reach:g} m, measured (fitted): "
            f"distance {seen.distance_error:.3f} ({noise.distance:g}), "
            f"bearing_deg {seen.bearing_error_deg:.2f} ({noise.bearing_deg:g}), "
            f"missed {seen.missed:.3f} ({noise.missed:g}), false in a frame {seen.false_per_frame:.4f}"
        )
    print(f"false_balls: {new.noise.false_balls:g} a second")
    if plot is not None:
        percept_fit.plot(measured, new, plot)
    return new


@app.command()
def train(
    folder: Annotated[
        Path,
        Argument(
            metavar="DIR", help="Holds images and their labels: see the manual for each kind of vision."
        ),
    ],
    out: Annotated[Path, Option(metavar="FILE", help="The colour table or the ONNX model to write.")],
    league: flags.League = None,
    model: Annotated[
        Path | None, Option(metavar="FILE", help="The network to start from. [default: the shipped one]")
    ] = None,
    steps: Annotated[
        int | None, Option(metavar="N", min=1, help="Of a network's training. [default: 800]")
    ] = None,
    hold_out: Annotated[
        float | None, Option(metavar="SHARE", help="Of the frames, to try the network on. [default: 0.15]")
    ] = None,
    seed: flags.Seed = None,
    ring: Annotated[
        Path | None, Option(metavar="FILE", help="A correction from `vision ring`, to apply and to include.")
    ] = None,
    ycbcr: Ycbcr = False,
    json: flags.Json = False,
) -> None:
    """Learn a colour table from painted masks or labels. In nao2025, adapt the network to labelled frames.

    Example: simsoccer vision train frames --out lab.json

    Example: simsoccer vision train hall --league nao2025 --out hall.onnx
    """
    from simsoccer.cli import vision_network

    if rules := vision_network.network_league(league, model):
        vision_network.refuse(_FOR_TABLE, ring=ring)
        share = vision_network.HOLD_OUT if hold_out is None else hold_out
        vision_network.train(
            folder,
            out,
            rules,
            model,
            steps or vision_network.STEPS,
            share,
            seed or 0,
            ycbcr=ycbcr,
            json=json,
            warn=_warn,
        )
        return
    vision_network.refuse(_FOR_NETWORK, model=model, steps=steps, hold_out=hold_out, seed=seed)
    if out.suffix.casefold() == ".onnx":
        raise InputError(f"{out}: an ONNX model {_FOR_NETWORK}")

    from simsoccer.agents.vision.colours import CLASS_NAMES
    from simsoccer.agents.vision.table import TABLE_FILE, load_vignetting
    from simsoccer.cli.printing import counting, print_json
    from simsoccer.tools.vision import training

    check_room(out, TABLE_FILE, make_folder=True)
    correction = None if ring is None else load_vignetting(ring)
    examples = training.read_examples(folder, ycbcr=ycbcr, warn=_warn)
    with counting("Learning", len(examples)) as advance:
        table = training.train(list(examples.values()), correction, advance)
    table.save(out)
    known = [name for number, name in enumerate(CLASS_NAMES) if number and (table.cells == number).any()]
    if "orange" not in known:
        _warn("no ball was labelled or painted, so this table will find none.")
    if json:
        print_json({"table": str(out), "images": len(examples), "classes": known})
    else:
        print(f"Wrote {out}, from {len(examples)} images. It knows {', '.join(known) or 'no colour'}.")


@app.command()
def detect(
    path: Annotated[Path, Argument(metavar="PATH", help="An image, or a folder of them.")],
    table: Annotated[
        Path | None,
        Option("--table", metavar="TABLE", help="From `vision train`. [default: for rendered frames]"),
    ] = None,
    annotate: Annotated[
        Path | None, Option(metavar="DIR", help="Write each image here, with its classes and what was found.")
    ] = None,
    league: flags.League = None,
    model: Annotated[
        Path | None, Option(metavar="FILE", help="An ONNX detector, for nao2025. [default: the shipped one]")
    ] = None,
    boxes: Annotated[bool, Option("--boxes", help="Class colours by the table's threshold boxes.")] = False,
    ycbcr: Ycbcr = False,
    json: flags.Json = False,
) -> None:
    """Find balls, goals and beacons as an agent does; in nao2025, balls, robots, posts and lines.

    An image that cannot be read is reported and passed over, and the exit status is then 1.

    Example: simsoccer vision detect frames --table lab.json --annotate seen
    """
    from simsoccer.cli.printing import print_json
    from simsoccer.tools.vision.dataset import find_pictures

    pictures: dict[str, DatasetImage] = {}
    for each in find_pictures(path, ycbcr=ycbcr, warn=_warn):  # rgb/ and ycbcr/ may hold the same names.
        pictures[f"{each.path.parent.name}/{each.name}" if each.name in pictures else each.name] = each
    annotated = {} if annotate is None else _annotated_paths(pictures, annotate)
    look_at = _detector(league, model, table, boxes)
    frames: dict[str, Any] = {}
    errors: dict[str, str] = {}
    for name, picture in pictures.items():
        try:
            seen = look_at(picture)
        except InputError as error:
            if len(pictures) == 1:
                raise
            errors[name] = str(error)
            print(f"Error: {error}", file=sys.stderr)
            continue
        frames[name] = seen.as_dict()
        if annotated:
            seen.save_annotated(annotated[name])
        if not json:
            print(f"{name}: {seen.in_words()}")
    if json:
        print_json({"frames": frames} | ({"errors": errors} if errors else {}))
    if errors:
        raise Exit(1)


def _detector(
    league: str | None, model: Path | None, table: Path | None, boxes: bool
) -> "Callable[[DatasetImage], detecting.Seen | detecting_modern.Seen]":
    from simsoccer.agents.vision.params import VisionParams
    from simsoccer.cli import vision_network

    if vision_network.network_league(league, model):
        from simsoccer.agents.vision.modern import detector
        from simsoccer.tools.vision import detecting_modern

        vision_network.refuse(_FOR_TABLE, table=table, boxes=boxes)
        return partial(
            detecting_modern.look_at, detector=detector.Detector(VisionParams(model=str(model or "")))
        )

    from simsoccer.agents.vision.detector import Detector
    from simsoccer.agents.vision.table import load_table
    from simsoccer.tools.vision import detecting

    vision_network.refuse(_FOR_NETWORK, model=model)
    params = VisionParams(classifier="boxes" if boxes else "nearest")
    return partial(detecting.look_at, detector=Detector(load_table(table or ""), params))


def _annotated_paths(pictures: "dict[str, DatasetImage]", folder: Path) -> dict[str, Path]:
    from simsoccer.tools.vision.detecting import ANNOTATED

    own = {
        place for each in pictures.values() for place in (each.path.parent, each.root, each.mask_path.parent)
    }
    if os.path.realpath(folder) in map(os.path.realpath, own):
        raise InputError(f"{folder}: is the images' own folder. Give --annotate another.")
    paths = {name: folder / f"{name.removesuffix('.png')}.png" for name in pictures}
    for path in paths.values():
        check_room(path, ANNOTATED, make_folder=True)
    return paths


@app.command()
def ring(
    folder: Annotated[Path, Argument(metavar="DIR", help="Images, each filled by one evenly lit colour.")],
    out: Annotated[Path, Option(metavar="FILE", help="The file to write, for `vision train --ring`.")] = Path(
        "ring.json"
    ),
    ycbcr: Ycbcr = False,
    json: flags.Json = False,
) -> None:
    """Fit the correction of a camera's vignetting: its dark and tinted corners.

    Example: simsoccer vision ring sheets --out ring.json
    """
    from simsoccer.agents.vision.table import TABLE_FILE, ColourTable, load_table
    from simsoccer.cli.printing import print_json
    from simsoccer.tools.vision.vignetting_fit import corner_error, corrected, fit_vignetting, read_sheets

    check_room(out, TABLE_FILE, make_folder=True)
    if out.is_file() and out.stat().st_size and load_table(out).has_colours:
        raise InputError(f"{out}: holds colours as well, so it is left alone. Write to another name.")
    images = read_sheets(folder, ycbcr=ycbcr, warn=_warn)
    fitted = fit_vignetting(images)
    ColourTable(None, vignetting=fitted).save(out)
    before, after = corner_error(images), corner_error([corrected(each, fitted) for each in images])
    if json:
        print_json(
            {"ring": str(out), "images": len(images), "corner_error": {"before": before, "after": after}}
        )
    else:
        print(f"Wrote {out}. From {len(images)} images: corner error {before:.1f} to {after:.1f}.")
