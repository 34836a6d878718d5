"""Read what a page shows."""

import csv
from io import BytesIO
from math import remainder, tau

import pytest
from PIL import Image

STORED_POSE = [-0.15, -0.01, 0.04]  # home2 at the end of version1.clip, which is never made anew
MARKUP = "</script><img src=x onerror=alert(1)>"
TEAM = f"""
import os
import time

from simsoccer import Agent, Belief, Command, Pose, Vec2, Walk

WINNING_IDEA = "kept from our rivals"

class Scribbler(Agent):
    def step(self, sensors):
        if os.path.exists(__file__ + ".slow"):  # So that a live match outlasts a busy machine's browser.
            time.sleep(0.5)
        self.trace.note({MARKUP!r}, f"tick at {{sensors.time:.2f}} in {{__file__}}")
        self.trace.show({MARKUP!r}, 1.5)
        self.trace.draw(Vec2(1.0, 1.2), radius=0.3, colour="#ff00ff", label={MARKUP!r})
        self.trace.draw(Vec2(1e30, 0.0))
        belief = Belief(Pose(0.5, -0.7, 1.0), 0.2, 0.1, Vec2(-1.0, 0.25), {MARKUP!r})
        return Command(Walk(0.1, 0.0, 0.3), belief=belief)
"""


def drawn(page, player="simsoccer.player"):
    """The picture that is on the screen once pending changes have been drawn."""
    wait_for(page, f"{player}?.drawn")
    return page.evaluate(f"new Promise(done => requestAnimationFrame(() => done({player}.drawn)))")


def wait_for(page, condition):
    """Playwright's own wait needs `eval`, which the page's policy forbids."""
    page.evaluate(
        f"""new Promise((done, fail) => {{
            setTimeout(() => fail(new Error("it never came true")), 20000);
            const look = () => ({condition}) ? done() : setTimeout(look, 10);
            look();
        }})"""
    )


def after(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    return drawn(page)


def table(path):
    """The rows of an exported table, by time and name."""
    with open(path) as file:
        return {(row["time"], row["name"]): row for row in csv.DictReader(file)}


def assert_as_exported(picture, rows, chosen=None):
    time = f"{picture['time']:.4f}"
    assert set(picture["bodies"]) == {name for at, name in rows if at == time}
    for name, body in picture["bodies"].items():
        for key in ("x", "y") if name == "ball" else ("x", "y", "theta"):
            assert body[key] == float(rows[time, name][key]), (time, name, key)
    if chosen is not None:
        for key in "x", "y", "theta":
            error = picture["belief"][key] - float(rows[time, chosen][f"belief_{key}"])
            assert (remainder(error, tau) if key == "theta" else error) == pytest.approx(0, abs=6e-4)


def canvas_image(page):
    return Image.open(BytesIO(page.locator("canvas").screenshot())).convert("RGB")
