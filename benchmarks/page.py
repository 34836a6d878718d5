"""The size of a full match as one page, and how soon Chromium shows and seeks it.

python benchmarks/page.py [RECORDING]
"""

import shutil
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import simsoccer
from simsoccer.web.clip import make_clip
from simsoccer.web.export import export_html

# Reading a pixel makes the browser finish the picture. The times are in ms.
FIRST_PICTURE = """new Promise(function look(done) {
    if (!window.simsoccer?.player?.drawn) return setTimeout(look, 0, done);
    simsoccer.player.show.pitch.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    done(performance.now());
})"""
SEEK = """share => new Promise(done => requestAnimationFrame(() => {
    const { show } = simsoccer.player;
    const began = performance.now();
    show.clock.seek(share * show.reel.end);
    show.draw();
    show.element.getBoundingClientRect();
    show.pitch.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    done(performance.now() - began);
}))"""


def measure(path: Path, page_path: Path) -> None:
    with simsoccer.open_recording(path) as recording:
        began, size = time.process_time(), export_html(recording, page_path)
        seconds = time.process_time() - began
        print(f"{recording.duration:.0f} s as {size / 1e6:.2f} MB, in {seconds:.1f} s of CPU")
        length, costs = 12 * recording.header.league.ticks_per_second, []
        for start in range(0, len(recording) - length, 3 * length):
            frames, began = [recording.frame(start + n) for n in range(length)], time.process_time()
            costs.append((len(make_clip(recording.header, frames)), time.process_time() - began))
        size, seconds = max(costs)
        print(f"The largest clip of 12 s: {size / 1e3:.1f} kB, in {1000 * seconds:.0f} ms")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page, requests = browser.new_page(viewport={"width": 1280, "height": 800}), []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(page_path.as_uri() + "#t=300&robot=home2", wait_until="commit")
        first = page.evaluate(FIRST_PICTURE) / 1000
        (tools := page.context.new_cdp_session(page)).send("Performance.enable")

        def cpu() -> float:
            """The seconds that the page's process has used."""
            metrics = tools.send("Performance.getMetrics")["metrics"]
            return next(each["value"] for each in metrics if each["name"] == "ProcessTime")

        print(f"First picture after {first:.2f} s, with {cpu():.2f} s of CPU")
        began = cpu()
        seeks = [page.evaluate(SEEK, number * 0.618 % 1) for number in range(100)]
        print(
            f"100 seeks: median {statistics.median(seeks):.1f} ms, longest {max(seeks):.1f} ms, "
            f"with {10 * (cpu() - began):.1f} ms of CPU each"
        )
        print(f"Requests beside the page itself: {len(requests) - 1}")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        path = Path(sys.argv[1]) if sys.argv[1:] else Path(folder, "match.mcap")
        if not sys.argv[1:]:
            simsoccer.play("playmaker", "playmaker", league="nao2025", seed=1, agents="inline", record=path)
        measure(path, Path(folder, "match.html"))
