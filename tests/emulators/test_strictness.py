"""The emulators, spoken to in literal bytes and raw calls, with none of the drivers' code."""

import io
import socket
import struct

import pytest
from PIL import Image

from simsoccer.core.command import STAND
from tests.emulators.bench import NEEDS_QI, alone, emulated
from tests.lab.small import wait_for


def dial(emulation, port):
    """`port` as on a robot."""
    address, links = ("127.0.0.1", emulation.url.port + port - 10020), []

    def answers():
        link = socket.socket()
        links.append(link) if link.connect_ex(address) == 0 else link.close()
        return links

    wait_for(answers)
    links[0].settimeout(30)
    return links[0]


def read(link, count):
    data = b""
    while len(data) < count:
        data += link.recv(count - len(data))
    return data


def test_an_aibo_boots_stopped_with_its_services_closed_and_its_walk_times_out(tmp_path):
    with (
        emulated("aibo", alone(tmp_path, "aibo")) as aibo,
        dial(aibo, 10020) as menu,
        dial(aibo, 10053) as stop,
    ):
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", aibo.url.port + 30))
        menu.sendall(b'!hello\r\n!select "Walk Remote Control" ; !select "Walk Remote Control"\n')
        assert read(menu, 13) == b"hello\n1\nload\n"
        with dial(aibo, 10050) as walk:
            for part in "6600", "00003f73", "000080bf":  # f 0.5 and s -1, cut anywhere
                walk.sendall(bytes.fromhex(part))
            wait_for(lambda: aibo.firmware.asked.left)
            assert (aibo.firmware.asked.forward, aibo.firmware.asked.left) == pytest.approx((0.08, -0.103))
            stop.sendall(b"start\r\nrefresh\n")
            assert read(stop, 3) == b"on\n"
            assert aibo.body.state.forward == 0
            began = aibo.body.run.frame.time
            stop.sendall(b"start\n")
            assert read(stop, 4) == b"off\n"
            wait_for(lambda: aibo.firmware.asked == STAND)
            assert 2 < aibo.body.run.frame.time - began < 4
            assert aibo.body.state.x > -0.25


def test_an_aibos_state_head_and_half_size_camera(tmp_path):
    services = "World State Serializer", "Head Remote Control", "Raw Cam Server"
    with (
        emulated("aibo", alone(tmp_path, "aibo")) as aibo,
        dial(aibo, 10020) as menu,
        dial(aibo, 10053) as stop,
    ):
        menu.sendall("".join(f'!select "{name}"\n' for name in services).encode())
        stop.sendall(b"start\n")
        with dial(aibo, 10052) as head:
            head.sendall(b"t" + struct.pack("<f", -0.5) + b"p" + struct.pack("<f", 0.25))
            wait_for(lambda: aibo.body.neck[12] < -0.65)
        with dial(aibo, 10031) as state:
            record = read(state, 2 * 374)[374:]
        assert record[:6] == b"ERS-7\0"
        assert [struct.unpack_from("<I", record, at)[0] for at in (14, 206, 254, 298)] == [47, 11, 10, 18]
        assert struct.unpack_from("<2f", record, 18 + 4 * 12) == pytest.approx((-0.654, 0.384), abs=0.01)
        back, _, down = struct.unpack_from("<3f", record, 210 + 4 * 3)
        assert back > 0.5 > -9 > down  # Its stance is nose down.
        with socket.socket(type=socket.SOCK_DGRAM) as camera:
            camera.settimeout(30)
            camera.sendto(b"connection request", ("127.0.0.1", aibo.url.port - 9))
            frame = camera.recv(65536)
        assert frame[:34] == b"\x0d\0\0\0TekkotsuImage\0" + struct.pack("<4I", 0, 1, 104, 80)
        assert frame[42:85] == b"\x08\0\0\0FbkImage\0" + struct.pack("<5I", 104, 80, 3, 0, 9) + b"JPEGColor\0"
        assert Image.open(io.BytesIO(frame[89:])).size == (104, 80)
        menu.sendall(b'\xff"\n' + b"x" * 100_000 + b'\n!select "Run Motion Sequence"\nk_fwd.mot\n')
        wait_for(lambda: aibo.body.state.motion == "dive")


@NEEDS_QI
def test_a_nao_rests_until_it_is_woken_and_walks_on_without_its_client(tmp_path):
    import qi

    with emulated("nao", alone(tmp_path, "nao")) as nao:
        session = qi.Session()
        session.connect(f"tcp://127.0.0.1:{nao.url.port}")
        motion, video, memory = map(session.service, ("ALMotion", "ALVideoDevice", "ALMemory"))
        session.service("ALAutonomousLife").setState("disabled")
        motion.move(0.1, 0.0, 0.0)
        assert (motion.robotIsWakeUp(), motion.moveIsActive()) == (False, False)
        motion.wakeUp()
        motion.moveToward(1.0, 0.0, 0.0)
        assert nao.firmware.asked.forward == pytest.approx(0.095, abs=0.001)
        motion.setAngles("HeadPitch", 0.4, 1.0)
        wait_for(lambda: nao.body.state.tilt < -0.4)
        assert len(motion.getAngles("Body", True)) == 26
        with pytest.raises(RuntimeError, match="unknown joint"):
            motion.getAngles("Tail", True)
        assert memory.getData("Device/SubDeviceList/US/Left/Sensor/Value") == 0
        assert memory.getData("Device/SubDeviceList/InertialSensor/AccelerometerZ/Sensor/Value") < -9
        handles = [video.subscribeCamera("eye", 1, 0, 11, 30) for _ in range(7)]
        assert [bool(handle) for handle in handles] == [True] * 6 + [False]
        image = video.getImageRemote(handles[0])
        assert (image[:4], len(image[6]), image[7]) == ((160, 120, 3, 11), 160 * 120 * 3, 1)
        red, green, blue = (sum(image[6][channel::3]) for channel in range(3))
        assert green > max(red, blue)
        session.close()
        began = nao.body.run.frame.time
        wait_for(lambda: nao.body.run.frame.time > began + 0.9)
        assert nao.body.walk != STAND
