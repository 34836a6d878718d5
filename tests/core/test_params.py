from typing import ClassVar

import pytest

from simsoccer.core.errors import InputError
from simsoccer.core.params import Params, describe, differences, group, overridden, param


class Legs(Params):
    speed: float = param(0.3, unit="m/s", range=(0, 0.5), doc="How fast.")
    steps: int = param(3, range=(1, 9), doc="How many.")


class Player(Params):
    brave: bool = param(False, doc="Whether it dives.")
    style: str = param("calm", choices=("calm", "bold"), doc="Its temper.")
    legs: Legs = group(Legs, steps=4)


def test_parameters_are_listed_under_dotted_names():
    listed = {each.name: each for each in describe(Player())}
    assert list(listed) == ["brave", "style", "legs.speed", "legs.steps"]
    assert listed["legs.speed"][1:] == (0.3, "m/s", (0, 0.5), "How fast.")
    assert listed["legs.steps"].value == 4


def test_changes_come_nested_or_dotted_and_take_the_declared_type():
    changed = overridden(Player(), {"legs": {"Speed": 0}, "legs.steps": 5.0, "style": " BOLD", "brave": True})
    assert changed == Player(True, "bold", Legs(0.0, 5))
    assert (type(changed.legs.speed), type(changed.legs.steps)) == (float, int)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"legs.sped": 0.1}, "unknown parameter 'legs.sped'. Did you mean 'legs.speed'"),
        ({"legs.speed": 0.6}, r"'legs.speed' is 0.6. Give a number from 0 to 0.5 \(in m/s\)"),
        ({"legs.speed": float("nan")}, "'legs.speed' is nan"),
        ({"legs.speed": "0.1"}, "without quotes"),
        ({"legs.steps": True}, "'legs.steps' is True"),
        ({"legs.steps": 2.5}, "a whole number from 1 to 9"),
        ({"brave": 1}, "true or false"),
        ({"style": "blod"}, "Did you mean 'bold'"),
        ({"style": 1}, "text in quotes"),
        ({"legs.speed": 0.1, "legs": {"speed": 0.2}}, "given twice"),
    ],
)
def test_a_wrong_value_is_refused_with_its_mend(changes, message):
    with pytest.raises(InputError, match=message):
        overridden(Player(), changes)


def test_code_cannot_get_round_the_range():
    with pytest.raises(InputError, match="'speed' is 9"):
        Legs(speed=9)
    with pytest.raises(AttributeError):
        Legs().speed = 9


class Method(Params):
    PRESETS: ClassVar = {"fine": {"count": 400, "lines": False}, "rough": {"count": 10}}
    method: str = param("usual", choices=("usual", "fine", "rough"), doc="")
    count: int = param(100, range=(1, 999), doc="")
    lines: bool = param(True, doc="")


def test_choosing_a_method_sets_its_values_but_yields_to_those_given():
    fine = overridden(Method(), {"lines": True, "method": "fine"})
    assert (fine.count, fine.lines) == (400, True)
    assert overridden(Method(), differences(Method(), fine)) == fine
    assert overridden(overridden(Method(), {"method": "fine"}), {"method": "rough"}) == Method(
        "rough", 10, True
    )
