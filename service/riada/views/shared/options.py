"""What a plot is asked for with."""

from typing import Literal

Format = Literal["svg", "png"]
Kind = Literal["curve", "record", "covariate", "lmoments"]
Scale = Literal["auto", "linear", "log"]
PaperName = Literal["auto", "gumbel", "normal"]
