from math import inf, nan

import numpy as np
import pytest

from simsoccer.core.command import Belief, Command, Head, Walk
from simsoccer.core.command_check import InvalidCommandError, checked_command
from simsoccer.core.geometry import Pose, Vec2

MOTIONS = ["dive", "grab"]
HERE = Pose(0.0, 0.0)


def test_numbers_of_any_kind_become_plain_floats():
    loose = Command(Walk(1, np.float32(0.5), 10**400), Head(np.array(0.25)), np.str_("dive"), bytearray(b"a"))
    command = checked_command(loose, MOTIONS)
    assert repr(command) == repr(Command(Walk(1.0, 0.5, 1e9), Head(0.25), "dive", b"a"))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (None, "step returned None"),
        (Walk(), "a value of type Walk"),
        (Command((0.1, 0, 0)), "Command.walk .* Give a Walk"),
        (Command(Walk(turn=nan)), "walk.turn is nan"),
        (Command(Walk(inf, nan)), "walk.forward is inf"),
        (Command(Walk(True)), "walk.forward is True"),
        (Command(Walk(np.zeros(2))), "walk.forward"),
        (Command(head=Head(0.0, np.float64("nan"))), "head.tilt is nan"),
        (Command(motion="dvie"), "Did you mean 'dive'"),
        (Command(motion=["dive"]), "Command.motion"),
        (Command(message="text"), "Give bytes"),
        (Command(message=bytes(70_000)), "70000 bytes"),
        (Command(belief=HERE), "Give a Belief"),
        (Command(belief=Belief(Pose(nan, 0.0))), "belief.pose.x"),
        (Command(belief=Belief(HERE, ball=Vec2(0.0, inf))), "belief.ball.y"),
        (Command(belief=Belief(HERE, role=3)), "belief.role"),
    ],
)
def test_an_invalid_command_names_its_field(command, message):
    with pytest.raises(InvalidCommandError, match=message):
        checked_command(command, MOTIONS)
