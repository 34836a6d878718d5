"""The keys and gestures that a window offers, in words."""

from collections.abc import Collection

from simsoccer.render.overlays import Overlay
from simsoccer.render.panels import KeyHint
from simsoccer.render.playback import Playback


def main_keys(
    playback: Playback, hands: bool, overlays: Collection[Overlay], camera: str | None
) -> list[KeyHint]:
    """Those that are always on view. `camera` is None in 2D."""
    keys = [KeyHint("Space", "pause", playback.paused), KeyHint("N", "next tick")]
    if playback.replay is not None:
        keys += [
            KeyHint("P", "previous tick"),
            KeyHint("Left Right", "seek 5 s"),
            KeyHint("PgUp PgDn", "to an event"),
        ]
    if hands:
        keys.append(KeyHint("Left", "back 5 s"))
    keys += [KeyHint("Up Down", "speed", playback.speed != 1), KeyHint("D", "2D or 3D", camera is not None)]
    if camera is None:
        keys += [
            KeyHint("V", "view cones", "cones" in overlays),
            KeyHint("B", "beliefs", "beliefs" in overlays),
        ]
    else:
        keys.append(KeyHint("C", f"camera: {camera}"))
    if playback.has_traces:
        keys.append(KeyHint("T", "traces", "traces" in overlays))
    return [*keys, KeyHint("I", "inspect"), KeyHint("H", "all keys")]


def more_keys(*, replay: bool, hands: bool) -> list[KeyHint]:
    keys = [KeyHint("Tab", "inspect the next robot"), KeyHint("S", "save the situation as a scenario")]
    if replay:
        keys.append(KeyHint("Home End", "go to either end"))
    if hands:
        keys += [
            KeyHint("X", "penalise the pointed-at or inspected robot"),
            KeyHint("K", "kick-off for Red; with Shift, for Blue"),
            KeyHint("E", "add that robot's side to the positioning examples"),
        ]
    return [*keys, KeyHint("Esc", "close the inspector, or quit"), KeyHint("Q", "quit")]


def gestures(*, replay: bool, hands: bool) -> list[KeyHint]:
    hints = [KeyHint("Click a robot", "inspect it"), KeyHint("Click a number", "plot it, in the inspector")]
    if replay:
        hints += [KeyHint("Click an event", "go to it"), KeyHint("Drag the timeline", "seek")]
    if hands:
        hints += [
            KeyHint("Drag a robot", "move it; the wheel turns it"),
            KeyHint("Right-drag a robot", "turn it"),
            KeyHint("Drag the ball", "move it, or flick it"),
            KeyHint("Right-drag the ball", "roll it to a place"),
        ]
    return [*hints, KeyHint("Drag in 3D", "orbit"), KeyHint("Wheel in 3D", "zoom")]
