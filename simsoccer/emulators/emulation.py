"""Run a scenario in real time, with its first robot behind a real robot's protocol."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Annotated, Literal, Protocol

from msgspec import Meta
from msgspec.structs import replace

from simsoccer.agents.warm_up import warm_up, warm_up_vision
from simsoccer.core.addresses import parse_address
from simsoccer.core.checking import Duration, Seconds, Seed, Share, Spec, checked, given_values
from simsoccer.core.command import Walk
from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame
from simsoccer.core.pacing import Pacer
from simsoccer.core.randomness import stream
from simsoccer.emulators.aibo import Aibo
from simsoccer.emulators.body import EmulatedBody
from simsoccer.emulators.network import Network
from simsoccer.emulators.radio import RadioBridge
from simsoccer.hal.gamecontroller.announcer import Announcer, check_version
from simsoccer.hal.url import RobotUrl
from simsoccer.lab.commands import command_line
from simsoccer.lab.scenarios import ScenarioResult
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.simulation.options import LightingName, NoiseScale

_USUAL = {"aibo": "empty-goal", "nao": "nao-empty-goal"}
_USUAL_OUTAGE = 2.0  # s


class Settings(Spec, frozen=True, kw_only=True):
    kind: Literal["aibo", "nao"]
    scenario: str | None = None
    seconds: Duration | None = None
    seed: Seed | None = None
    lighting: LightingName | None = None
    noise: NoiseScale | None = None
    listen: str = "0"
    delay: Annotated[float, Meta(ge=0, le=10)] = 0.0
    bandwidth: Annotated[float, Meta(ge=0.01, le=10_000)] | None = None  # Mbit/s
    dead_time: Annotated[float, Meta(ge=0, le=10)] | None = None
    loss: Share = 0.0
    drop_at: tuple[Seconds, ...] = ()
    drop_for: Duration | None = None
    old_state: bool = False
    stock_stick: bool = False
    tekkotsu: Literal[4, 5] | None = None
    gamecontroller: tuple[str, ...] = ()
    gamecontroller_version: int = 18
    radio: str | None = None
    radio_to: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.kind != "aibo" and (self.old_state or self.stock_stick or self.tekkotsu):
            raise ValueError("--old-state, --stock-stick and --tekkotsu are for an Aibo. Leave them out.")
        if self.kind != "nao" and self.dead_time is not None:
            raise ValueError("--dead-time is for a Nao. Leave it out, or give --delay.")
        if self.drop_for is not None and not self.drop_at:
            raise ValueError("--drop-for does not say when. Add --drop-at.")


class Firmware(Protocol):
    @property
    def asked(self) -> Walk:
        """The walk that it was last told. Its legs may follow late."""

    async def open(self, port: int) -> int: ...

    def before_tick(self) -> None: ...

    def after_tick(self) -> None: ...

    def close(self) -> None: ...


class Emulation:
    """Making one checks its input. Set `stopped` from any thread to end `run` early."""

    def __init__(self, options: Mapping[str, object], record: Path | None = None) -> None:
        self.settings = settings = checked(given_values(options), Settings, source="options")
        host, self._port = parse_address(settings.listen)
        self._name = settings.scenario or _USUAL[settings.kind]
        overruling = {"seed": settings.seed, "lighting": settings.lighting, "noise": settings.noise}
        self._scenario = scenario = Scenario(self._name, options=overruling)
        if not scenario.players:
            raise InputError(f"{scenario.path}: has no robot to emulate. Add one under [[robots]].")
        if scenario.options.sensors == "truth":
            raise InputError(f"{scenario.path}: 'sensors' is 'truth', which no robot has. Remove it.")
        if settings.gamecontroller:
            check_version(settings.gamecontroller_version, scenario.league, scenario.options.keepers)
        scenario.file = replace(scenario.file, seconds=settings.seconds or scenario.file.seconds)
        generator = stream(scenario.options.seed, "network")
        self.network = Network(host, settings.delay, settings.bandwidth, settings.loss, generator)
        self.stopped = False
        self.radio: RadioBridge | None = None
        model = scenario.models[scenario.players[0].side == "away"]
        self.firmware: Firmware
        if settings.kind == "aibo":
            self.body = EmulatedBody(scenario, Aibo.fitted(model), record)
            self.firmware = Aibo(
                self.body, self.network, old_state=settings.old_state, stock_stick=settings.stock_stick,
                tekkotsu=settings.tekkotsu or 4,
            )  # fmt: skip
        else:
            from simsoccer.emulators.nao import Nao

            self.body = EmulatedBody(scenario, Nao.fitted(model), record)
            self.firmware = Nao(self.body, self.network, settings.dead_time)
        # An agent on this machine shares the cache, and would otherwise compile while the clock runs.
        warm_up()
        warm_up_vision(scenario.league, model)

    def run(
        self, on_ready: Callable[[RobotUrl], None], on_frame: Callable[[Frame], None] = lambda frame: None
    ) -> ScenarioResult:
        run, settings = self.body.run, self.settings
        run.observers.append(on_frame)
        with run, ExitStack() as stack:
            if settings.gamecontroller:
                announcer = Announcer(
                    settings.gamecontroller, settings.gamecontroller_version, broadcast=False
                )
                stack.enter_context(closing(announcer))
                run.observers.append(lambda frame: announcer.announce(run.header, frame))
            if settings.radio is not None or settings.radio_to:
                radio = RadioBridge(self.body, settings.radio or "0", settings.radio_to, self.network.notices)
                self.radio = stack.enter_context(closing(radio))
            asyncio.run(self._serve(on_ready))
        failures = [] if self.body.judge.failure is None else [self.body.judge.failure]
        command = command_line("scenario", self._name)
        return ScenarioResult(
            self._scenario.name, self._scenario.file.pass_rate, [run.result()], failures, command
        )

    async def _serve(self, on_ready: Callable[[RobotUrl], None]) -> None:
        network = self.network
        try:
            on_ready(RobotUrl(self.settings.kind, network.host, await self.firmware.open(self._port)))
            while not (self.stopped or network.visited.is_set()):
                await asyncio.sleep(0.005)
            await self._play()
        finally:
            network.cut()
            self.firmware.close()
            await asyncio.sleep(0.05)  # for the links to close

    async def _play(self) -> None:
        run, network = self.body.run, self.network
        pacer, dropping = Pacer(run.header.league.tick), False
        while not (self.stopped or run.finished):
            outage = self.settings.drop_for or _USUAL_OUTAGE
            if dropping != any(0 <= run.frame.time - at < outage for at in self.settings.drop_at):
                dropping = network.down = not dropping
                if dropping:
                    network.cut()
            if self.radio is not None:
                self.radio.exchange()
            self.firmware.before_tick()
            self.body.tick()
            self.firmware.after_tick()
            await asyncio.sleep(pacer.pause())
