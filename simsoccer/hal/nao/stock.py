"""What is left of a robot's file when NAOqi does the walking. Driver and emulator both go by this."""

from msgspec.structs import replace

from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import load_robot

LONGEST_STEP = 0.06  # m that the driver asks for
_TOP_SPEED = LONGEST_STEP / 0.42  # m/s, with NAOqi's quickest step


def with_stock_motion(model: RobotModel) -> RobotModel:
    """Kicks within a step and dives need control of the joints in every cycle, which NAOqi does not give.

    A walk that is too quick for NAOqi gives way to that of the shipped `nao`.
    """
    lower = model.camera.lower
    return replace(
        model,
        walk=model.walk if model.walk.forward <= _TOP_SPEED else load_robot("nao").walk,
        kicks={name: kick for name, kick in model.kicks.items() if not kick.in_step},
        blocks={name: block for name, block in model.blocks.items() if not block.dives},
        camera=replace(model.camera, lower=lower and replace(lower, at_once=False)),
        hearing=None,
    )


def losses(model: RobotModel, stock: RobotModel) -> str | None:
    """In words, what `with_stock_motion` has taken away."""
    lost = []
    if stock.walk != model.walk:
        lost.append(f"walks {stock.walk.forward:g} m/s in place of {model.walk.forward:g}")
    if motions := [name for name in model.motion_durations() if name not in stock.motion_durations()]:
        lost.append(f"cannot play {', '.join(motions)}")
    if stock.camera != model.camera:
        lost.append("uses one camera at a time")
    if model.hearing is not None:
        lost.append("notices no whistle and no gesture")
    return f"through NAOqi, {model.name} {'; '.join(lost)}. The agent is told so." if lost else None
