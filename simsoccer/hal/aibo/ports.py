"""The sockets to one Aibo, and the conversation that opens them."""

import socket
import threading
import time
from contextlib import suppress
from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import Spec
from simsoccer.core.errors import InputError
from simsoccer.hal.aibo import protocol
from simsoccer.hal.aibo.protocol import CAMERA, CONTROLLER, EMERGENCY_STOP, HEAD, SERVICES, STATE, WALK
from simsoccer.hal.driver import CONNECT_SECONDS
from simsoccer.hal.url import RobotUrl

_MenuName = Annotated[str, Meta(pattern=r'^[^"\\\x00-\x1f]+\Z')]
_Speed = Annotated[float, Meta(gt=0, le=2)]  # m/s; low enough to catch one in mm/s
_LISTING_SECONDS, _MOST_LISTED = 1.5, 200_000


class AiboOptions(Spec, frozen=True):
    transport: Literal["udp", "tcp"] = "udp"
    images: Literal["jpeg", "raw"] = "jpeg"
    quality: Annotated[int, Meta(ge=1, le=100)] = 85
    forward: _Speed = protocol.STOCK_WALK["forward"]  # m/s at full command, as are the next two
    backward: _Speed = protocol.STOCK_WALK["backward"]
    sideways: _Speed = protocol.STOCK_WALK["sideways"]
    turn_deg: Annotated[float, Meta(gt=0, le=1000)] = protocol.STOCK_WALK["turn_deg"]
    walk_service: _MenuName | None = None
    head_service: _MenuName | None = None
    state_service: _MenuName | None = None
    camera_service: _MenuName | None = None

    def services(self, port: int) -> list[str]:
        """The names to try. The robot ignores one that it does not know."""
        own = self.walk_service, self.head_service, self.state_service, self.camera_service
        name = own[(WALK, HEAD, STATE, CAMERA).index(port)]
        return [name] if name else list(dict.fromkeys((SERVICES[port], protocol.SERVICES_5[port])))


class Ports:
    """`sockets` are by their distance from the controller's port. Any thread may `send`."""

    def __init__(self, url: RobotUrl, options: AiboOptions) -> None:
        if not -CAMERA < url.port < 65536 - EMERGENCY_STOP:
            raise InputError(
                f"{url}: leaves no room for the other ports. Give the controller's, such as 10020."
            )
        self.sockets: dict[int, socket.socket] = {}
        self._url, self._options, self._lock = url, options, threading.Lock()
        self._broken: OSError | None = None

    def open(self) -> dict[str, str] | None:
        """Gives the stick's motion files as listed, by their lower-case names; None if it lists none."""
        options, self._broken = self._options, None
        controller = socket.create_connection((self._url.host, self._url.port), CONNECT_SECONDS)
        self._adopt(CONTROLLER, controller)
        settings = {
            "transport": options.transport.upper(), "y_skip": 1, "uv_skip": 2, "interval": 0,
            "compression": "jpeg" if options.images == "jpeg" else "none",
            "compress_quality": options.quality,
        }  # fmt: skip
        # A camera that somebody left running would keep its old transport.
        lines = [f'!select "#{name}"' for name in options.services(CAMERA)]
        lines.append(f"!set {protocol.NO_RAMP}=true")
        lines += [f"!set vision.rawcam.{key}={value}" for key, value in settings.items()]
        for name in (name for port in SERVICES for name in options.services(port)):
            lines += f'!select "{name}"', f'!select "-{name}"'  # as it is listed before and after a first run
        self.say(*lines, f'!select "{protocol.MOTIONS_MENU}"', "!hello")
        listed = self._listing(controller)
        host, udp = controller.getpeername()[0], options.transport == "udp"
        for port in EMERGENCY_STOP, WALK, HEAD, STATE, *(() if udp else (CAMERA,)):
            self._adopt(port, self._connected(host, port))
        if udp:
            self._adopt(CAMERA, camera := socket.socket(controller.family, socket.SOCK_DGRAM))
            camera.connect((host, self._url.port + CAMERA))
        return listed

    def say(self, *lines: str) -> None:
        self.send(CONTROLLER, "".join(f"{line}\n" for line in lines).encode())

    def send(self, port: int, data: bytes) -> None:
        """It never waits, and never fails: `check` tells of a link that takes no more."""
        with self._lock:
            if (link := self.sockets.get(port)) is not None:
                try:
                    if link.send(data) < len(data):
                        raise BlockingIOError
                except OSError as error:
                    if link.type == socket.SOCK_STREAM:
                        full = isinstance(error, BlockingIOError)
                        self._broken = OSError("the robot takes no more commands") if full else error

    def check(self) -> None:
        if self._broken is not None:
            raise self._broken

    def close(self) -> None:
        with self._lock:
            sockets, self.sockets = self.sockets, {}
        for link in sockets.values():
            with suppress(OSError):  # Unread data would reset the link, and could take the last stop with it.
                link.recv(1 << 20)
            link.close()

    def _adopt(self, port: int, link: socket.socket) -> None:
        link.setblocking(False)
        if link.type == socket.SOCK_STREAM:
            link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with self._lock:
            self.sockets[port] = link

    def _connected(self, host: str, port: int) -> socket.socket:
        """A service's port opens a moment after it is started."""
        until = time.monotonic() + CONNECT_SECONDS
        while True:
            try:
                return socket.create_connection((host, self._url.port + port), CONNECT_SECONDS)
            except ConnectionRefusedError:
                if time.monotonic() > until:
                    service = SERVICES.get(port, "the emergency stop")
                    raise OSError(f"port {self._url.port + port}, of {service}, stays closed") from None
                time.sleep(0.05)

    def _listing(self, controller: socket.socket) -> dict[str, str] | None:
        """The answer to `!hello` marks the end of the menus."""
        heard, until = b"\n", time.monotonic() + _LISTING_SECONDS
        with suppress(TimeoutError):
            while b"\nhello\n" not in heard and len(heard) < _MOST_LISTED and time.monotonic() < until:
                controller.settimeout(_LISTING_SECONDS)
                if not (data := controller.recv(65536)):
                    raise OSError("the controller hung up")
                heard += data
        controller.setblocking(False)
        _, found, menu = heard.decode("latin-1").rpartition(f"\nrefresh\n{protocol.MOTIONS_MENU}\n")
        files = {line.lower(): line for line in menu.split("\n") if line.lower().endswith(".mot")}
        return files if found and b"\nhello\n" in heard else None
