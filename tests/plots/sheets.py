"""Reads back what a plot holds."""

import numpy as np

from riada.views.shared.caption import Caption
from riada.views.shared.sheet import Sheet, render


class Drawn:
    """The sheet that `draw` fills, after it has been written as an SVG."""

    def __init__(self, draw, result, scale="auto", paper="auto"):
        self.sheet = Sheet(Caption(), scale, paper)
        self.svg = render("svg", self.sheet, draw, result)
        self.panels = self.sheet.figure.axes
        self.axes = self.panels[0]
        self.labels = [text.get_text() for text in self.sheet.figure.legends[0].get_texts()]

    def artist(self, label):
        [found] = [artists for name, artists in self.sheet.keys.items() if name.startswith(label)]
        return found[0]

    def points(self, label):
        """Return periods and flows of a line on probability paper."""
        x, y = self.artist(label).get_data()
        return 1 / -np.expm1(-np.exp(-np.asarray(x))), np.asarray(y)

    def reading(self, label, return_period):
        periods, flows = self.points(label)
        return np.interp(np.log(return_period), np.log(periods), flows)

    def extent(self, label, x):
        """The lowest and highest corner of a filled region at `x`."""
        corners = np.vstack([path.vertices for path in self.artist(label).get_paths()])
        heights = corners[np.isclose(corners[:, 0], x, rtol=0, atol=1e-9), 1]
        return heights.min(), heights.max()

    def notes(self):
        return [text.get_text() for axes in self.panels for text in axes.texts]


def gumbel_variate(return_period):
    return -np.log(-np.log(1 - 1 / return_period))
