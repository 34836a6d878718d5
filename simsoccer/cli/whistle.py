"""`simsoccer whistle`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from simsoccer.cli import flags
from simsoccer.core.errors import InputError

if TYPE_CHECKING:
    from simsoccer.agents.hearing.params import WhistleDetectorParams
    from simsoccer.agents.hearing.whistle import Blast
    from simsoccer.tools.wav import Wav


def whistle(
    files: Annotated[list[str], Argument(metavar="FILE.wav...", help="Sound recordings.")],
    team: Annotated[
        str | None, Option("--team", metavar="TEAM", help="Listen with this team's `whistle.detector`.")
    ] = None,
    json: flags.Json = False,
) -> None:
    """Find the referee's whistle in WAV files, and print when each blast begins.

    Example: simsoccer whistle kickoff.wav
    """
    from simsoccer.cli.printing import console, counting, print_json
    from simsoccer.tools.wav import open_wav

    params = None if team is None else _params_of(team)
    wavs = {name: open_wav(Path(name)) for name in files}
    with counting("Listening", sum(wav.piece_count for wav in wavs.values())) as advance:
        found = {name: _listen(wav, params, advance) for name, wav in wavs.items()}
    if json:
        print_json({"files": {name: [round(each.onset, 3) for each in found[name]] for name in found}})
        return
    for name, blasts in found.items():
        lines = [
            f"whistle at {each.onset:.2f} s, {each.pitch:.0f} Hz, {each.level:.0f} dB" for each in blasts
        ]
        for line in lines or ["no whistle"]:
            console().print(f"{name}: {line}")


def _params_of(team: str) -> "WhistleDetectorParams":
    from simsoccer.agents.world.game import WhistleParams
    from simsoccer.onboard.teams import load_team, loaded_params

    params = getattr(loaded_params(load_team(team)), "whistle", None)
    if not isinstance(params, WhistleParams):
        raise InputError(f"team '{team}' has no parameters `whistle.detector`. Name another, or drop --team.")
    return params.detector


def _listen(wav: "Wav", params: "WhistleDetectorParams | None", advance: Callable[[], None]) -> "list[Blast]":
    from simsoccer.agents.hearing.whistle import WhistleDetector

    try:
        detector = WhistleDetector(wav.rate, wav.channels, params)
    except InputError as error:
        raise InputError(f"{wav.path}: {error}") from None
    blasts = []
    for samples in wav.pieces():
        blasts += detector.feed(samples)
        advance()
    return blasts
