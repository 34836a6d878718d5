"""Run a program, and see that nothing of it is left when it ends, or when its owner does.

    python -I -S reaper.py SOCKET PROGRAM [ARGUMENT...]

The program gets our standard input and output. Its standard error is passed on, and what cannot be written
is dropped. When the socket's other end is shut, the program is killed. Our last act is to send on the socket
"exited STATUS" or "unstarted ERRNO", a new line, and the end of the program's standard error.

Run as a script, it imports only the standard library, and so starts in a few milliseconds.
"""

import ctypes
import os
import signal
import sys
import threading
import time
from contextlib import suppress

_PR_SET_CHILD_SUBREAPER = 36
_KEPT = 4096  # bytes of standard error
_MOST_IN_A_SECOND = 1_000_000  # bytes of it that are passed on


def main(owner: int, command: list[str]) -> None:
    os.set_inheritable(owner, False)
    if sys.platform == "linux":  # Orphans come to us, even those that have left the process group.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    errors, their_errors = os.pipe()
    try:
        program = os.posix_spawnp(
            command[0], command, os.environ, setpgroup=0, setsigdef=(signal.SIGPIPE, signal.SIGXFSZ),
            file_actions=[(os.POSIX_SPAWN_DUP2, their_errors, 2)],
        )  # fmt: skip
    except OSError as error:
        os.write(owner, f"unstarted {error.errno}\n".encode())
        return
    for descriptor in (0, 1, their_errors):
        os.close(descriptor)
    tail = bytearray()
    relay = threading.Thread(target=_relay, args=(errors, tail), daemon=True)
    relay.start()
    signal.signal(signal.SIGTERM, lambda *_: _kill(program))
    threading.Thread(target=_kill_when_shut, args=(owner, program), daemon=True).start()
    while (ended := os.wait())[0] != program:
        pass
    _kill(program)
    _kill_orphans()
    relay.join(0.5)
    with suppress(OSError):
        os.write(owner, f"exited {os.waitstatus_to_exitcode(ended[1])}\n".encode() + tail)


def _kill(program: int) -> None:
    for target in (-program, program):
        with suppress(OSError):
            os.kill(target, signal.SIGKILL)


def _kill_when_shut(owner: int, program: int) -> None:
    with suppress(OSError):
        os.read(owner, 1)
    _kill(program)


def _kill_orphans() -> None:
    with suppress(ChildProcessError):  # There are no more.
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                for name in filter(str.isdigit, os.listdir("/proc")):
                    with suppress(OSError), open(f"/proc/{name}/stat", "rb") as status:
                        if int(status.read().rpartition(b")")[2].split()[1]) == os.getpid():
                            os.kill(int(name), signal.SIGKILL)
                time.sleep(0.005)


def _relay(errors: int, tail: bytearray) -> None:
    second, passed = 0.0, 0
    while data := os.read(errors, 65536):
        tail[:] = (tail + data)[-_KEPT:]
        if time.monotonic() > second + 1:
            second, passed = time.monotonic(), 0
        if passed < _MOST_IN_A_SECOND:
            passed += len(data)
            data += b"\n[too much output: some is left out]\n" * (passed >= _MOST_IN_A_SECOND)
            with suppress(OSError):
                while data:
                    data = data[os.write(2, data) :]


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:])
    os._exit(0)  # A thread may be stuck in a write.
