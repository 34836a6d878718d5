"""A Nao with NAOqi, as real qi services. It boots at rest, with its sonar off."""

import time
from functools import partial

from simsoccer.core.errors import InputError
from simsoccer.core.robot import RobotModel
from simsoccer.emulators.body import Body, with_camera
from simsoccer.emulators.nao_motion import Legs, Motion, Posture
from simsoccer.emulators.nao_senses import SIZES, Memory, Sonar, Video, qi
from simsoccer.emulators.network import Network, Relay
from simsoccer.hal.nao.protocol import QVGA, is_nao

for _service in Motion, Posture, Video, Memory, Sonar:
    qi.multiThreaded()(_service)  # Otherwise a call that blocks would hold up the rest.


class Nao:
    def __init__(self, body: Body, network: Network) -> None:
        self.body, self.network = body, network
        self._legs, self._session, self._fallen = Legs(body), qi.Session(), False
        self._sonar, self._video = Sonar(), Video(self._legs)
        self.memory = Memory(self._legs, self._sonar)

    @staticmethod
    def fitted(model: RobotModel) -> RobotModel:
        if not is_nao(model):
            raise InputError(f"robot '{model.name}' is no Nao. Give a scenario in the league nao2009.")
        return with_camera(model, SIZES[QVGA])

    async def open(self, port: int) -> int:
        self._session.listenStandalone("tcp://127.0.0.1:0")
        services = {
            "ALMotion": Motion(self._legs),
            "ALRobotPosture": Posture(self._legs),
            "ALVideoDevice": self._video,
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
        self._legs.over = True
        if hasattr(self, "_server"):
            self._server.close()
        self._session.close()
        del self._session  # Freed only as Python ends, it would make qi's threads abort the process.

    def before_tick(self) -> None:
        self._legs.ticked = time.monotonic()

    def after_tick(self) -> None:
        body, legs = self.body, self._legs
        legs.odometry = legs.odometry.moved(body.sensed.odometry)
        if body.sensed.new_frame:
            self._video.expose(lost=self.network.loses_frame())
        if body.state.fallen and not self._fallen:
            self.memory.raiseEvent("robotHasFallen", True)
        self._fallen = bool(body.state.fallen)
