"""Jobs for the runner's tests."""

import ctypes
import os
import signal

from simsoccer.core.errors import InputError
from simsoccer.lab.jobs.worker import pulse, scratch_folder


def reverse(data: bytes) -> tuple[int, bytes]:
    return os.getpid(), data[::-1]


def misbehave(how: str) -> str:
    if how == "raise":
        raise KeyError("lost")
    if how == "refuse":
        raise InputError("no such thing")
    if how == "hang":  # in compiled code, with the interpreter's lock held
        pulse(0.01)
        ctypes.PyDLL(None).sleep(1000)
    if how == "be killed once" and not (mark := scratch_folder() / "killed").exists():
        mark.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "be killed":
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "run out once" and not (mark := scratch_folder() / "ran out").exists():
        mark.touch()
        raise MemoryError
    return how
