"""A NAO V6 behind NAOqi, under today's rules."""

import json
import socket
from contextlib import closing

from msgspec.structs import replace

from simsoccer.core.command import STAND, Command, Head, Walk
from simsoccer.core.robot import GET_UP_BACK
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import GameState, Message
from simsoccer.emulators.radio import RadioBridge
from simsoccer.hal.hardware import Alone, connect
from simsoccer.hal.nao.stock import losses, with_stock_motion
from simsoccer.hal.notices import Notices
from simsoccer.simulation.interventions import KnockOver
from tests.emulators.bench import NEEDS_QI, alone, emulated, hold, in_a_tick, unserved
from tests.lab.small import wait_for

NAO6 = load_robot("nao6")


def test_naoqi_leaves_a_nao6_its_standing_kicks_and_a_slow_walk():
    stock, old = with_stock_motion(NAO6), load_robot("nao")
    assert (list(stock.kicks), stock.walk) == (["forward_left", "forward_right"], old.walk)
    assert "dive_left" in losses(NAO6, stock)
    assert with_stock_motion(old) == old
    assert losses(old, old) is None


class Told(Alone):
    state = GameState()

    def game(self):
        return self.state


@NEEDS_QI
def test_what_the_referee_forbids_is_not_done(tmp_path):
    with (
        emulated("nao", alone(tmp_path, "nao", league="nao2025"), dead_time=0) as nao,
        connect(nao.url, NAO6) as robot,
    ):
        body, told = nao.body, Told()
        robot.surroundings = told

        def for_a_while(command):
            until = robot.elapsed + 0.5
            return hold(robot, command, lambda _: robot.elapsed > until)

        for game, looks in (GameState(stopped=True), False), (GameState("standby"), True):
            told.state = GameState()
            hold(robot, Command(Walk(0.0, 0.0, 0.3)), lambda _: body.walk != STAND)
            told.state, eager = game, Command(Walk(0.0, 0.0, 0.3), Head(0.6, 0.0), "forward_left")
            hold(robot, eager, lambda _: body.walk == STAND)
            sensors = for_a_while(eager)
            assert (body.walk, sensors.motion, sensors.head_pan > 0.2) == (STAND, None, looks)

        in_a_tick(nao, lambda: body.run.intervene(KnockOver(0)))
        wait_for(lambda: body.state.fallen)
        get_up, off = Command(Walk(0.1), motion=GET_UP_BACK), GameState(penalized=True, penalty="pick_up")
        for game in GameState(stopped=True), off:
            told.state = game
            assert for_a_while(get_up).motion is None
        told.state = replace(off, penalty="motion_in_set")
        hold(robot, get_up, lambda _: not body.state.fallen)
        assert nao.firmware.asked == STAND


@NEEDS_QI
def test_the_emulators_radio_goes_both_ways_and_measures_the_whole_packet(tmp_path):
    body = unserved("nao", alone(tmp_path, "nao", league="nao2025")).body
    with body.run, socket.socket(type=socket.SOCK_DGRAM) as robot:
        robot.bind(("127.0.0.1", 0))
        robot.settimeout(30)
        with closing(RadioBridge(body, "0", [str(robot.getsockname()[1])], Notices())) as bridge:
            body.sensed = replace(body.sensed, messages=(Message(3, b"mine"),))
            bridge.exchange()
            assert robot.recv(200) == b"\1\3mine"
            robot.sendto(b"\1\2" + bytes(127), bridge.address)
            wait_for(lambda: bridge.exchange() or body.message)
            body.tick()
    assert [each.detail for each in body.run.frame.events if each.kind == "radio_breach"] == ["too_long"]


TALKER = """
from simsoccer import Agent, Command

class Talker(Agent):
    def __init__(self, setup):
        super().__init__(setup)
        assert setup.robot.name == "nao6" and "step_left" not in setup.robot.kicks
        assert setup.league.rules.signals.pointing_seconds and setup.players == 7
        self.size, self.left = setup.league.radio.max_bytes, 10

    def step(self, sensors):
        if sensors.game.state != "playing" or not self.left:
            return Command()
        self.left -= 1
        return Command(message=bytes(self.size))
"""


@NEEDS_QI
def test_the_emulators_referee_counts_a_driven_robots_messages(cli, tmp_path):
    (tmp_path / "talker.py").write_text(TALKER)
    with socket.socket(type=socket.SOCK_DGRAM) as answers:
        answers.bind(("127.0.0.1", 0))
        port = str(answers.getsockname()[1] - 101)
        scenario = alone(tmp_path, "nao", league="nao2025")
        with emulated("nao", scenario, gamecontroller=[port], gamecontroller_version=20, radio="0") as nao:
            ran = cli(
                "robot run --league nao2025 --players 7 --seconds 4 --json --record run.mcap",
                "--team", "talker.py",
                "--gamecontroller", port, "--radio", "0", "--radio-to", str(nao.radio.address[1]), nao.url,
            )  # fmt: skip
            assert json.loads(ran.out)["faults"] == []
            wait_for(lambda: nao.body.run.frame.board.messages_left == (1190, 1200))
        answers.settimeout(5)
        assert answers.recv(100)[:7] == b"RGrt\4\2\1"
    for words in "through NAOqi, nao6 walks", "orange ball", "add --players 5":
        assert words in ran.err
