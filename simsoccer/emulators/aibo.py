"""An Aibo with Tekkotsu on its stick. It boots stopped, and with its services closed."""

import asyncio
import socket
from collections.abc import Callable
from functools import partial
from math import isfinite, radians
from random import SystemRandom
from time import monotonic
from typing import Any

from simsoccer.core.command import STAND, Walk
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.geometry import clamp
from simsoccer.core.robot import GET_UP, GRAB, RobotModel
from simsoccer.emulators.aibo_menu import Controller, Item, Lines
from simsoccer.emulators.aibo_motion import MotionFile, MotionManager
from simsoccer.emulators.aibo_records import camera_record, state_record, text
from simsoccer.emulators.body import EmulatedBody
from simsoccer.emulators.network import Network, NetworkLink
from simsoccer.hal.aibo import protocol
from simsoccer.hal.aibo.motions import GET_UP_RIGHT, check_is_aibo, motion_keys
from simsoccer.hal.aibo.protocol import CAMERA, CONTROLLER, EMERGENCY_STOP, HEAD, SERVICES, STATE, WALK

_BOOTED = 20.0  # s on its clock when the scenario begins
_WINDOWS = {WALK: "WalkGUI", HEAD: "HeadPointGUI", STATE: "WorldStateSerializer", CAMERA: "VisionGUI"}
_WORDS = {"transport": ("udp", "tcp"), "compression": ("none", "jpeg")}
_LIMITS = {"y_skip": (0, 5), "uv_skip": (0, 5), "compress_quality": (1, 100), "interval": (0, 10**6)}
_LARGEST_DATAGRAM = 65_507


class _Client(NetworkLink):
    def __init__(self, aibo: "Aibo", port: int) -> None:
        super().__init__(aibo.network)
        self._aibo, self._port, self._lines, self._part = aibo, port, Lines(), b""

    def opened(self) -> None:
        if (old := self._aibo.clients.get(self._port)) is not None:  # A port serves one client.
            old.transport.close()
        self._aibo.clients[self._port] = self

    def heard(self, data: bytes) -> None:
        if self._port in (WALK, HEAD):
            data = self._part + data
            whole = len(data) - len(data) % protocol.COMMAND.size
            self._part = data[whole:]
            for letter, value in protocol.COMMAND.iter_unpack(data[:whole]):
                self._aibo.steer(self._port, letter, value)
        elif self._port in (CONTROLLER, EMERGENCY_STOP):
            for line in self._lines.feed(data):
                (self._aibo.controller.take if self._port == CONTROLLER else self._aibo.emergency)(line)


class _Requests(asyncio.DatagramProtocol):
    def __init__(self, on_request: Callable[[Any], None]) -> None:
        self._on_request = on_request

    def datagram_received(self, data: bytes, addr: Any) -> None:
        if data.startswith(protocol.CAMERA_REQUEST):
            self._on_request(addr)


class Aibo:
    """Its stick holds the files that `robot motions` writes, unless it is a `stock_stick`."""

    def __init__(
        self, body: EmulatedBody, network: Network, *, old_state: bool, stock_stick: bool, tekkotsu: int
    ) -> None:
        self.body, self.network, self._old_state = body, network, old_state
        self.motions = MotionManager(body, network.notices)
        self.clients: dict[int, NetworkLink] = {}
        self._name = "ERS-7" if "NECK:nod" in body.anatomy.names else "ERS-210"
        self._settings = {
            "transport": 0,
            "y_skip": 2,
            "uv_skip": 3,
            "compression": 1,
            "compress_quality": 85,
            "interval": 0,
        }
        self._servers: dict[int, asyncio.Server | asyncio.DatagramTransport] = {}
        self._toggled = asyncio.Queue[tuple[int, bool, bool]]()
        self._viewer: Any = None
        self._shares, self._steered = {b"f": 0.0, b"s": 0.0, b"r": 0.0}, 0.0
        self._frames, self._frame_due, self._frame_gone = 0, 0.0, 0.0
        body.frozen = True
        names = SERVICES if tekkotsu == 4 else protocol.SERVICES_5
        self._services = {
            port: Item(name, action=partial(self._toggle, port)) for port, name in names.items()
        }
        stick = _stick(body, stock=stock_stick)
        files = [Item(name.upper(), action=partial(self._play, stick[name])) for name in sorted(stick)]
        menus = Item("File Access", [Item(protocol.MOTIONS_MENU, files)])
        root = Item("Root Control", [Item("TekkotsuMon", list(self._services.values())), menus])
        self.controller = Controller(root, partial(self._tell, CONTROLLER), self._configure)

    @staticmethod
    def fitted(model: RobotModel) -> RobotModel:
        check_is_aibo(model)
        return protocol.with_walk(model, protocol.STOCK_WALK)

    @property
    def asked(self) -> Walk:
        return self.motions.asked

    async def open(self, port: int) -> int:
        """Gives the controller's port, which is a free one for 0."""
        if port and not -CAMERA < port < 65536 - EMERGENCY_STOP:
            raise InputError(f"--listen: port {port} leaves no room for the others. Give one such as 10020.")
        self._port = port or _free_ports(self.network.host)
        for each in CONTROLLER, EMERGENCY_STOP:
            await self._listen(each)
        self._switching = asyncio.ensure_future(self._switch_services())
        return self._port

    def close(self) -> None:
        self._tell(CONTROLLER, "goodbye\n")
        for server in self._servers.values():
            server.close()

    def before_tick(self) -> None:
        if self.body.run.frame.time - self._steered > protocol.WALK_TIMEOUT:
            self.motions.asked = STAND
        self.motions.update()

    def after_tick(self) -> None:
        body, time = self.body, _BOOTED + self.body.run.frame.time
        if (client := self.clients.get(STATE)) is not None:
            felt = body.anatomy.levelled(body.sensed.accelerometer, back=True)
            record = state_record(self._name, time, body.joints, body.sensed, felt, old=self._old_state)
            client.send(record, 3 * len(record))
        self._frames += body.sensed.new_frame
        server, client = self._servers.get(CAMERA), self.clients.get(CAMERA)
        if not (body.sensed.new_frame and (client or self._viewer)) or time < self._frame_due:
            return
        self._frame_due = time + self._settings["interval"] / 1000
        if not self.network.loses_frame():
            record = camera_record(body.image(0), time, self._frames, self._settings)
            if client is not None:
                client.send(record, 0)
            elif len(record) <= _LARGEST_DATAGRAM and monotonic() >= self._frame_gone:
                send = partial(_send_datagram, server, record, self._viewer)
                self._frame_gone = self.network.from_robot.carry(send, len(record))

    def steer(self, port: int, letter: bytes, value: float) -> None:
        body = self.body
        if not self._services[port].running:
            return
        if not isfinite(value) or letter not in (b"fsr0123456789" if port == WALK else b"tpr"):
            self.network.notices.say("command", f"{SERVICES[port]}: ignoring the command {letter!r} {value}.")
        elif port == HEAD:
            joint = protocol.NECK[letter]
            limit = radians(body.anatomy.skeleton.joints[joint].limits_deg[value > 0])
            self.motions.point(joint, abs(value) * limit)
        else:
            self._steered = body.run.frame.time
            if letter in self._shares:
                self._shares[letter] = clamp(value, -1.0, 1.0)
                (forward, left, turn), top = self._shares.values(), body.model.walk
                forward *= top.forward if forward > 0 else top.backward
                self.motions.asked = Walk(forward, left * top.sideways, turn * top.turn)

    def emergency(self, line: str) -> None:
        frozen = {"start": False, "stop": True}.get(line, self.body.frozen)
        if line == "refresh" or frozen != self.body.frozen:
            self.body.frozen = frozen
            self._tell(EMERGENCY_STOP, "on\n" if frozen else "off\n")
        elif line not in ("start", "stop"):
            self.network.notices.say("command", f"Emergency stop: ignoring the line {line[:40]!r}.")

    def _tell(self, port: int, words: str) -> None:
        if (client := self.clients.get(port)) is not None:
            client.send(words.encode("latin-1"))

    def _play(self, file: MotionFile | None) -> None:
        if file is not None:
            self.motions.play(file)

    def _configure(self, key: str, value: str) -> None:
        name = key.replace("rawcam_", "rawcam.").removeprefix("vision.rawcam.")
        if key == protocol.NO_RAMP and value.lower() in ("true", "1", "false", "0"):
            self.motions.ramps = value.lower() in ("false", "0")
        elif name != key and value.lower() in _WORDS.get(name, ()):
            self._settings[name] = _WORDS[name].index(value.lower())
        elif name != key and name in _LIMITS and value.isascii() and value.isdecimal() and len(value) < 10:
            self._settings[name] = int(clamp(int(value), *_LIMITS[name]))

    def _toggle(self, port: int) -> None:
        service, window = self._services[port], _WINDOWS[port]
        service.running = not service.running
        self._toggled.put_nowait((port, service.running, port == CAMERA and not self._settings["transport"]))
        loaded = f"load\norg.tekkotsu.mon.{window}\n{window}\n{self._port + port}\n\n"
        self._tell(CONTROLLER, loaded if service.running else f"close\n{window}\n")
        if port == WALK:
            self.body.walk = self.motions.asked = STAND
            self._shares = dict.fromkeys(self._shares, 0.0)

    async def _switch_services(self) -> None:
        while True:
            port, running, udp = await self._toggled.get()
            try:
                await (self._listen(port, udp=udp) if running else self._stop(port))
            except RunError as error:
                self.network.notices.say("port", str(error))

    async def _listen(self, port: int, *, udp: bool = False) -> None:
        network, number = self.network, self._port + port
        if not udp:
            self._servers[port] = await network.listen(number, partial(_Client, self, port))
            return
        try:
            self._servers[port], _ = await asyncio.get_running_loop().create_datagram_endpoint(
                partial(_Requests, partial(setattr, self, "_viewer")), (network.host, number)
            )
        except OSError as error:
            raise network.refusal(number, error) from None

    async def _stop(self, port: int) -> None:
        server, client = self._servers.pop(port, None), self.clients.pop(port, None)
        if port == CAMERA:
            _send_datagram(server, farewell := text(b"CloseConnection"), self._viewer)
            self._viewer = None
            if client is not None:
                client.send(farewell)
        if client is not None:
            self.network.from_robot.carry(client.transport.close)
        if server is not None:
            server.close()
        await asyncio.sleep(0)  # A datagram's socket closes in the loop's next round.


def _send_datagram(server: Any, data: bytes, viewer: Any) -> None:
    if viewer is not None and hasattr(server, "sendto") and not server.is_closing():
        server.sendto(data, viewer)


def _stick(body: EmulatedBody, *, stock: bool) -> dict[str, MotionFile | None]:
    """By file name. None does nothing."""
    keys = motion_keys(body.anatomy)
    known = {motion: MotionFile(motion, keys.get(motion)) for motion in body.model.motion_durations()}
    files = {name: known.get(motion or "") for name, motion in _stock_motions(body.model).items()}
    if not stock:
        known[GET_UP] = MotionFile(GET_UP, keys.get(GET_UP), lying=1)
        known[GET_UP_RIGHT] = MotionFile(GET_UP, keys.get(GET_UP_RIGHT), lying=-1)
        files |= {protocol.motion_file(motion): file for motion, file in known.items()}
    return files


def _stock_motions(model: RobotModel) -> dict[str, str | None]:
    """The stick's own files, each as the most similar motion of the robot's file."""

    def kick(degrees: float) -> str | None:
        free = [name for name, each in model.kicks.items() if not each.needs_grab]
        return min(free, key=lambda name: abs(model.kicks[name].direction_deg - degrees), default=None)

    files = {"k_fwd": kick(0), "k_punch": kick(0), "k_bump": kick(0), "k_dive": kick(0), "k_grab": kick(0)}
    files |= {"k_diag": kick(45), "k_head": kick(80), "k_heads": kick(80), "k_hold": GRAB}
    files |= dict.fromkeys(("gu_back", "gu_front", "gu_side"), GET_UP)
    return {f"{name}.mot": motion for name, motion in files.items()}


def _free_ports(host: str) -> int:
    """Below the ports that the system hands out, since most of these will stay closed for a while."""
    for _ in range(100):
        base = SystemRandom().randrange(20_000, 32_000, 50)
        wanted = [(base + port, socket.SOCK_STREAM) for port in (CONTROLLER, EMERGENCY_STOP, *SERVICES)]
        try:
            for port, kind in [*wanted, (base + CAMERA, socket.SOCK_DGRAM)]:
                with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, kind) as trial:
                    trial.bind((host, port))
        except OSError:
            continue
        return base
    raise RunError(f"no ports are free on {host}. Give --listen an address of this machine.")
