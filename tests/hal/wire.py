"""A match's packets, through UDP on this machine, to a driver's listener for each robot."""

import time
from collections import Counter
from contextlib import ExitStack, closing

from simsoccer.hal.gamecontroller.announcer import TEAM_NUMBERS, Announcer
from simsoccer.hal.gamecontroller.listener import Listener
from simsoccer.hal.notices import Notices


def compare(match, version=18, each_tick=lambda frame: None):
    """Gives the pairs of a heard and a simulated game state that differ, and a count of what was compared."""
    header, wrong, seen = match.header, [], Counter()
    with ExitStack() as stack:
        listeners = [
            stack.enter_context(
                closing(
                    Listener(("127.0.0.1", 0), TEAM_NUMBERS[player.side], player, header.league, Notices())
                )
            )
            for player in header.players
        ]
        for listener in listeners:  # Their answers would go to a port that is not this test's.
            listener._send = lambda data, distance: None
        ports = [str(each.address[1]) for each in listeners]
        announcer = stack.enter_context(closing(Announcer(ports, version, broadcast=False)))
        while not match.finished:
            frame = match.step()
            announcer.announce(header, frame)
            deadline = time.monotonic() + 30
            for listener, sensors in zip(listeners, match.sense(), strict=True):
                while listener.control is None or listener.control.serial != announcer.sent % 256:
                    assert time.monotonic() < deadline, "a packet was lost"
                    time.sleep(0.0002)
                game = sensors.game
                if listener.game != game:
                    wrong.append((listener.game, game))
                hidden = game.set_play is not None and game.kicking is None
                seen.update(
                    ["states", game.state, game.set_play, game.penalty]
                    + ["hidden"] * hidden
                    + ["shootout"] * game.shootout
                    + ["delayed"] * (game.state != frame.board.state)
                )
            seen.update(f"event {event.kind}" for event in frame.events)
            each_tick(frame)
        seen["packets"], seen["messages left"] = announcer.sent, listeners[0].game.messages_left
    return wrong, seen
