"""A simulated observer: it reads the experiment's canvas and presses keys, as a person would.

Its answers follow rules made up for the tests. They say nothing about human vision.
"""

import itertools
import math

import numpy as np

from screenmatch.method import colorimetry
from screenmatch.spec.displays import DISPLAYS

NAME = "Simulated observer"
SHIFT_STEPS = 8
LAB_KEYS = (("s", "w"), ("ArrowLeft", "ArrowRight"), ("ArrowDown", "ArrowUp"))

MIDDLE_ROW = """() => {
  const canvas = document.getElementById("stage");
  const row = canvas.getContext("2d").getImageData(0, canvas.height >> 1, canvas.width, 1);
  return row.data.join();
}"""


def lab(codes):
    return colorimetry.to_lab(np.array(codes) / 255, DISPLAYS["srgb"])


def runs(row):
    """Return the colour and the length of each stretch of one colour."""
    return [(colour, len(list(same))) for colour, same in itertools.groupby(map(tuple, row))]


class Observer:
    """The page's clock stands still unless the observer moves it."""

    def __init__(self, page, url, name=NAME):
        self.page = page
        page.clock.install(time=0)
        page.clock.pause_at(60)
        page.goto(url)
        self.give_name(name)

    def give_name(self, name):
        self.page.get_by_label("Your name or code").fill(name)
        self.page.keyboard.press("Enter")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).dispatch_event("click")

    def sit(self, pixels_per_degree):
        """Type the figures of a 25 in screen with 100 pixels an inch, at the right distance."""
        centimetres = pixels_per_degree / (2 * math.tan(math.radians(0.5))) / 100 * 2.54
        self.type_figures(centimetres)
        self.click("Yes, continue")
        return self

    def type_figures(self, centimetres):
        self.click("Type the size and distance")
        figures = {"diagonal": 25, "across": 2000, "down": 1500, "distance": centimetres}
        for name, value in figures.items():
            self.page.fill(f"[name={name}]", str(value))
        self.page.keyboard.press("Enter")

    def start(self):
        self.click("Start")
        return self.wait()

    def wait(self):
        """Return the progress shown with the next trial, or None once the study is over."""
        self.page.wait_for_selector(
            '#trial[data-ticket]:not([data-ticket=""]), #finished:visible', state="attached"
        )
        return self.page.evaluate("finished.hidden ? progress.textContent : null")

    def answer(self, key="Enter", rest=500):
        self.page.keyboard.press(key)
        self.page.clock.run_for(rest)
        return self.wait()

    def look(self):
        """Return the stretches of colour along the middle of the screen."""
        row = np.array(self.page.evaluate(MIDDLE_ROW).split(","), int).reshape(-1, 4)
        return runs(row[:, :3].tolist())

    def turn(self, keys, steps):
        key = keys[int(steps > 0)]
        coarse, fine = divmod(abs(int(steps)), SHIFT_STEPS)
        for press in [f"Shift+{key}"] * coarse + [key] * fine:
            self.page.keyboard.press(press)

    def match_bars(self, thin_bar_shift):
        """Match the greys, but make the thinnest darker among white by this many codes."""
        seen = self.look()[1:-1]
        (grey, width), (_, inducer) = seen[:2]
        start = seen[-1][0][0]
        shift = thin_bar_shift if width < 1.5 * inducer else 0
        self.turn(("s", "w"), grey[0] - shift - start)
        self.turn(("ArrowDown", "ArrowUp"), grey[0] - start)

    def match_rings(self, assimilation):
        """Match the test ring, taken `assimilation(ring's width)` of the way to its neighbours."""
        seen = self.look()
        (adjacent, _), (test, width), (comparison, _) = seen[4], seen[5], seen[-3]
        wanted = lab(test) + assimilation(width) * (lab(adjacent) - lab(test))
        for keys, change in zip(LAB_KEYS, wanted - lab(comparison), strict=True):
            self.turn(keys, round(change / 0.5))
