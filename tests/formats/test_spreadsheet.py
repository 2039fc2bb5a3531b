import csv
import math

import numpy as np
import pytest

from riada.formats.writers.spreadsheet import csv_lines, unguarded


@pytest.mark.parametrize("text", ["=1+1", "+34", "-x", "@SUM(A1)", "\t=1", " =1", "'=1", "\r=1"])
def test_text_like_a_formula_stays_text_and_can_be_read_back(text):
    [[cell]] = csv.reader(csv_lines([[text]]))
    assert cell == f"'{text}"
    assert unguarded(cell) == text


def test_numbers_stay_numbers_and_plain_text_is_untouched():
    rows = [[-1.5, -3, np.float64(0.1), None, math.nan, True], ["a,b", "'t Zand", "08089"]]
    assert list(csv_lines(rows)) == ["-1.5,-3,0.1,,,true\r\n", '"a,b",\'t Zand,08089\r\n']
