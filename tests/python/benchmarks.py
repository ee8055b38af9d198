"""Times the Python package and the designer. scripts/bench runs this."""
import statistics
import subprocess
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from designer import Page, browser, server
from selenium.webdriver import ActionChains

import dsfs

PROGRAM = Path(dsfs.__file__).with_name("dsfs")

# Each move waits for the frame that follows its map's drawing.
MOVES = """
const [done, drawing] = [arguments[1], document.getElementById('drawing')];
const {x, y} = document.querySelector(arguments[0]).getBoundingClientRect();
(async () => {
  const times_ms = [];
  for (let i = 0; i < 60; ++i) {
    const drawn = new Promise((then) => new MutationObserver(then).observe(document.getElementById('scenery'),
                                                                           {childList: true}));
    const start_ms = performance.now();
    drawing.dispatchEvent(new PointerEvent('pointermove', {clientX: x + 11 + i / 2, clientY: y + 16 + i}));
    await drawn;
    await new Promise((then) => requestAnimationFrame(() => setTimeout(then)));
    times_ms.push(performance.now() - start_ms);
  }
  done(times_ms);
})();
"""


def seconds_of(work, runs=1):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def time_python():
    command = [PROGRAM, "map", "ring:12", "--grid", "41", "--outputs", "none"]
    whole_s = seconds_of(lambda: subprocess.run(command, check=True, capture_output=True), 11)
    again_s = seconds_of(lambda: dsfs.map("ring:12", grid=41), 11)
    print(f"A map with grid=41: {1000 * whole_s:.1f} ms as a process, {1000 * again_s:.1f} ms again in Python")


def time_sweeps():
    for workers in (1, 2):
        with ProcessPoolExecutor(workers) as pool:
            vary = {"beta": [0.5 + i / 400 for i in range(200)]}
            took_s = seconds_of(lambda: dsfs.sweep(["ring:12"], vary=vary, executor=pool, grid=41))
        print(f"A sweep of 200 such maps on {workers} worker(s): {took_s:.2f} s")


def time_designer(program=PROGRAM):
    fan = "ring:12 --room plan:12,-6;12,6;-12,14;-12,-14 --room-height 10 --t60 1.4 --surface floor=audience"
    loudspeaker, corner = "[data-channel='1']", "[data-room-corner='2']"
    for line, handle in (("ring:12", loudspeaker), ("7.1.4,radius=2 --room 6x5x3,0.25", loudspeaker),
                         (fan, loudspeaker), (fan, corner)):
        with tempfile.TemporaryDirectory() as folder, browser(folder) as driver, server(program, *line.split()) as one:
            ActionChains(driver).click_and_hold(Page(driver, one.url)[handle]).perform()
            took_ms = statistics.median(driver.execute_async_script(MOVES, handle))
            print(f"From a move of {handle} to its map, {line}: {took_ms:.0f} ms")


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsfs.DsfsWarning)
    time_sweeps()
    time_python()
    time_designer()
