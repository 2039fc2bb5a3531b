"""What a plot is asked for with."""

from typing import Literal

Format = Literal["svg", "png"]
Kind = Literal["curve", "record", "covariate"]
Scale = Literal["auto", "linear", "log"]
