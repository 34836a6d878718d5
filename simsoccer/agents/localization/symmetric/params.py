"""The options of the localizer for symmetric fields."""

from simsoccer.core.params import Params, param


class SymmetricParams(Params):
    hypotheses: int = param(12, range=(4, 64), doc="Most poses that are followed at once.")
    interval: float = param(0.09, unit="s", range=(0.0, 1.0), doc="Least time between two updates.")
    step_noise: float = param(0.06, unit="m/sqrt(m)", range=(0.0, 0.5), doc="Error that walking adds.")
    jitter: float = param(0.025, unit="m/sqrt(s)", range=(0.005, 0.5), doc="Error that being pushed adds.")
    caution: float = param(1.3, range=(0.5, 5.0), doc="Factor on the errors of vision.")
    gate: float = param(3.3, range=(2.0, 6.0), doc="Standard deviations beyond which a percept is false.")
    search_above: float = param(
        0.3, range=(0.05, 1.0), doc="Share of false percepts at which it looks for other poses."
    )
    jump_cost: float = param(6.0, range=(0.0, 20.0), doc="Log-likelihood that a new pose has to make up.")
    flip_votes: float = param(4.0, range=(1.0, 20.0), doc="Mirrored balls of team-mates that make it flip.")
