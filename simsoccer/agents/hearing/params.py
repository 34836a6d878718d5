"""What counts as a whistle. Every threshold is a ratio, a frequency or a time, so the gain plays no part."""

from simsoccer.core.params import Params, param


class WhistleDetectorParams(Params):
    lowest: float = param(2000.0, unit="Hz", range=(1000.0, 3000.0), doc="The lowest pitch of a whistle.")
    highest: float = param(4500.0, unit="Hz", range=(3100.0, 6000.0), doc="The highest pitch of a whistle.")
    prominence: float = param(
        9.0, unit="dB", range=(3.0, 40.0), doc="How far it must stand above the spectrum on either side."
    )
    rise: float = param(
        9.0, unit="dB", range=(3.0, 40.0), doc="How far it must rise above the background at its pitch."
    )
    undertone: float = param(
        -3.0,
        unit="dB",
        range=(-30.0, 60.0),
        doc="With a new, lower tone this strong beside it, it is part of a chord or a voice.",
    )
    waver: float = param(
        5.0, unit="Hz", range=(0.0, 100.0), doc="A steadier pitch is a beep's. With 0, beeps count too."
    )
    duration: float = param(0.15, unit="s", range=(0.08, 1.0), doc="How long it must last.")
    gap: float = param(0.08, unit="s", range=(0.02, 2.0), doc="A longer pause ends a blast.")
    full_scale: float = param(
        120.0,
        unit="dB",
        range=(60.0, 180.0),
        doc="The level of a tone that fills the samples' range. It sets the level told, not what is heard.",
    )
