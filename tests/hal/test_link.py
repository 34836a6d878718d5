import io
import os
import struct

import numpy as np
import pytest
from msgspec.msgpack import Decoder

from simsoccer.core.command import Command, Walk
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.optics import Image
from simsoccer.core.senses import Gap, LineSighting, Message, Percepts, Sensors, Sighting, Truth
from simsoccer.hal.link import Link, LinkError, SimulatedRobot

COMMAND = Decoder(Command)


@pytest.fixture
def ends():
    (a, b), (c, d) = os.pipe(), os.pipe()
    links = [Link(os.fdopen(read, "rb"), os.fdopen(write, "wb", 0)) for read, write in ((a, d), (c, b))]
    yield links[0], SimulatedRobot(links[1])
    for link in links:
        link.close()


def sent(message):
    pipe = io.BytesIO()
    Link(io.BytesIO(), pipe).send(message)
    return pipe.getvalue()


def reading(data):
    return Link(io.BytesIO(data), io.BytesIO())


def test_senses_and_commands_cross_the_link_bit_for_bit(ends):
    match, robot = ends
    point, ball = Vec2(0.1, 1 / 3), Sighting("ball", 1 / 7, -0.1, 0.01, 0.03)
    percepts = Percepts(ball, (ball,), (), (Gap("blue", 0.2, 0.1),), (LineSighting(point, -point),))
    truth = Truth(Pose(1.0, 2.0, 3.0), point, point)
    sensors = Sensors(0.1, percepts=percepts, messages=(Message(2, b"\0\n"),), truth=truth)
    match.send((sensors, 2))
    assert (robot.sense(), robot.listening) == (sensors, 2)
    robot.act(Command(Walk(np.float32(0.5), 1 / 3), message=b"hi"))
    assert match.receive(COMMAND) == Command(Walk(0.5, 1 / 3), message=b"hi")


def test_a_robot_whose_match_has_gone_senses_nothing_more(ends):
    match, robot = ends
    match.close()
    robot.act(Command())
    assert robot.sense() is None


def test_what_was_printed_before_the_greeting_is_skipped():
    pipe = io.BytesIO()
    Link(io.BytesIO(), pipe).greet()
    link = reading(b"a banner\nwithout an end" + pipe.getvalue() + sent(Command(motion="dive")))
    link.await_greeting()
    assert link.receive(COMMAND).motion == "dive"
    with pytest.raises(EOFError):
        reading(b"only a banner\n").await_greeting()


def test_the_largest_image_fits():
    image = Image(1280, 1280, bytes(3 * 1280**2))
    assert reading(sent(Sensors(0.0, image=image))).receive(Decoder(Sensors)).image == image


def test_a_message_cut_anywhere_is_the_end_of_the_link():
    data = sent(Command(Walk(0.1)))
    for cut in range(len(data)):
        with pytest.raises(EOFError):
            reading(data[:cut]).receive(COMMAND)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"hello, world\n", "not a message"),
        (sent(None)[:4] + struct.pack("<I", 2**31), "over the limit"),
        (sent({"walk": "fast"}), "malformed"),
        (sent(None)[:-1] + b"\xc1", "malformed"),
    ],
)
def test_garbage_is_refused(data, message):
    with pytest.raises(LinkError, match=message):
        reading(data).receive(COMMAND)
