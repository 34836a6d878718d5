"""A Nao with NAOqi, as real qi services. It boots with Autonomous Life on and its sonar off."""

from functools import partial

from simsoccer.core.command import Walk
from simsoccer.core.errors import InputError
from simsoccer.core.robot import RobotModel
from simsoccer.emulators.body import EmulatedBody, with_camera
from simsoccer.emulators.nao_legs import PREVIEW, Legs
from simsoccer.emulators.nao_life import Life, look_about
from simsoccer.emulators.nao_motion import Motion, Posture
from simsoccer.emulators.nao_senses import SIZES, Memory, Sonar, Video, qi
from simsoccer.emulators.network import Network, Relay
from simsoccer.hal.nao.protocol import CHEST_CLICK, CHEST_DOUBLE_CLICK, QVGA, is_nao
from simsoccer.hal.nao.stock import with_stock_motion

for _service in Motion, Posture, Video, Memory, Sonar, Life:
    qi.multiThreaded()(_service)  # Otherwise a call that blocks would hold up the rest.


class Nao:
    def __init__(self, body: EmulatedBody, network: Network, dead_time: float | None) -> None:
        self.body, self.network, self._session = body, network, qi.Session()
        self.legs = Legs(body, PREVIEW if dead_time is None else dead_time, self._raise_event)
        self._sonar, self.video, self.life = Sonar(), Video(self.legs), Life(self.legs)
        self.memory = Memory(self.legs, self._sonar)

    @property
    def asked(self) -> Walk:
        return self.legs.asked

    def press_chest(self, *, twice: bool = False) -> None:
        """Two presses switch Autonomous Life on or off."""
        self._raise_event(CHEST_DOUBLE_CLICK if twice else CHEST_CLICK, 1.0)
        if twice:
            self.life.setState("solitary" if self.life.getState() == "disabled" else "disabled")

    @staticmethod
    def fitted(model: RobotModel) -> RobotModel:
        if not is_nao(model):
            raise InputError(f"robot '{model.name}' is no Nao. Give a scenario in nao2009 or nao2025.")
        return with_camera(with_stock_motion(model), SIZES[QVGA])

    async def open(self, port: int) -> int:
        self._session.listenStandalone("tcp://127.0.0.1:0")
        services = {
            "ALMotion": Motion(self.legs, self.network.notices),
            "ALRobotPosture": Posture(self.legs),
            "ALAutonomousLife": self.life,
            "ALVideoDevice": self.video,
            "ALMemory": self.memory,
            "ALSonar": self._sonar,
        }
        for name, service in services.items():
            self._session.registerService(name, service)
        inner = next(
            int(url.rpartition(":")[2]) for url in self._session.endpoints() if url.startswith("tcp")
        )
        self._server = await self.network.listen(port, partial(Relay, self.network, inner))
        return int(self._server.sockets[0].getsockname()[1])

    def close(self) -> None:
        self.legs.over = True
        if hasattr(self, "_server"):
            self._server.close()
        self._session.close()
        del self._session  # Freed only as Python ends, it would make qi's threads abort the process.

    def before_tick(self) -> None:
        look_about(self.life, self.legs)
        self.legs.before_tick()

    def after_tick(self) -> None:
        self.legs.after_tick()
        if self.body.sensed.new_frame:
            self.video.expose(lost=self.network.loses_frame())

    def _raise_event(self, event: str, value: object) -> None:
        self.memory.raiseEvent(event, value)
