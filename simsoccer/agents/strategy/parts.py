"""The methods of role assignment and positioning that a team's parameters choose from."""

from typing import Any

from simsoccer.agents.strategy.cover_positioning import CoverParams, CoverPositioning
from simsoccer.agents.strategy.dibs import Dibs, DibsParams
from simsoccer.agents.strategy.facts import FactParams
from simsoccer.agents.strategy.positioning import Positioning, Posts
from simsoccer.agents.strategy.quickest import Quickest, QuickestParams
from simsoccer.agents.strategy.regression import Regression, RegressionParams
from simsoccer.agents.strategy.role_caster import RoleCaster
from simsoccer.agents.strategy.roles import Roles
from simsoccer.agents.strategy.rule_positioning import RuleParams, RulePositioning
from simsoccer.agents.strategy.sticky_roles import StickyParams, StickyRoles
from simsoccer.core.params import Params, group, param


def of_other_methods(part: str, params: Any) -> dict[str, str]:
    """The groups of a part's parameters that belong to a method which is not chosen, with that reason."""
    others = [name for name, value in vars(params).items() if isinstance(value, Params)]
    method = getattr(params, "method", None)  # A team's own part may have no methods.
    return {
        f"{part}.{name}.*": f"`{part}.method` is {method}" for name in others if method not in (None, name)
    }


class RoleParams(Params):
    method: str = param(
        "unsw2006",
        choices=("unsw2006", "austin2003", "dibs", "cmu1999", "uppsala2004"),
        doc="How roles are shared out.",
    )
    unsw2006: QuickestParams = group(QuickestParams)
    austin2003: StickyParams = group(StickyParams)
    dibs: DibsParams = group(DibsParams)
    uppsala2004: FactParams = group(FactParams)


class PositioningParams(Params):
    method: str = param(
        "unsw2006",
        choices=("unsw2006", "regression", "austin2003", "uppsala2004"),
        doc="How each role finds its place.",
    )
    unsw2006: RuleParams = group(RuleParams)
    regression: RegressionParams = group(RegressionParams)
    uppsala2004: CoverParams = group(CoverParams)


def make_roles(params: RoleParams) -> Roles:
    match params.method:
        case "unsw2006":
            return Quickest(params.unsw2006)
        case "austin2003":
            return StickyRoles(params.austin2003)
        case "dibs":
            return Dibs(params.dibs)
        case "uppsala2004":
            return RoleCaster.shipped(params.uppsala2004)
    return Roles()


def make_positioning(params: PositioningParams) -> Positioning:
    match params.method:
        case "regression":
            return Regression(params.regression)
        case "austin2003":
            return Posts()
        case "uppsala2004":
            return CoverPositioning(params.uppsala2004)
    return RulePositioning(params.unsw2006)
