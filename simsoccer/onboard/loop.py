"""The loop that a robot runs, in a match's child process and on hardware alike."""

from simsoccer.hal.robot import Robot
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Guard


def run_agent(guard: Guard, robot: Robot) -> Fault | None:
    """Sense, decide and act until the robot is done or the agent fails. The caller closes the robot."""
    while guard.fault is None and (sensors := robot.sense()) is not None:
        command = guard.step(sensors, robot.listening)
        if guard.fault is None:
            robot.act(command)
    return guard.fault
