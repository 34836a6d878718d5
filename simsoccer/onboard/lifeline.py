"""Make this process end when its parent does, however the parent ends."""

import ctypes
import os
import signal
import sys
import threading
import time

_PR_SET_PDEATHSIG = 1
_SYNCHRONIZE, _FOR_EVER = 0x00100000, -1  # Windows


def die_with(parent: int) -> None:
    """On Linux the kernel sees to it. Elsewhere a thread does, which needs the interpreter's lock."""
    if sys.platform == "linux":
        granted = ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0
        # If the parent has gone already, no signal will come.
        if granted and os.getppid() == parent:
            return
    threading.Thread(target=exit_after, args=(parent,), name="simsoccer lifeline", daemon=True).start()


def exit_after(parent: int) -> None:
    """Wait for the process `parent` to end, and end this one."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.OpenProcess.restype = ctypes.c_void_p
        if handle := kernel.OpenProcess(_SYNCHRONIZE, False, parent):
            kernel.WaitForSingleObject(ctypes.c_void_p(handle), _FOR_EVER)
    else:
        while os.getppid() == parent:
            time.sleep(0.2)
    os._exit(1)
