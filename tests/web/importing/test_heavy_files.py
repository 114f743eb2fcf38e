"""Reading a file takes work in proportion to what is in it."""

import pytest

from fieldapp.web.importing import grids
from fieldapp.web.importing.problems import Unreadable
from tests.support import heavy


def score(cells):
    return int("Name" in cells)


@pytest.mark.parametrize("shown", [None, " ", "\u200b"])
def test_cells_that_show_nothing_do_not_widen_their_rows(monkeypatch, shown):
    widths, read_rows = [], grids._sheet_rows

    def noting(sheet):
        for row in read_rows(sheet):
            widths.append(len(row))
            yield row

    monkeypatch.setattr(grids, "_sheet_rows", noting)
    grid = grids.read(heavy.workbook_with_blanks(100, shown), score)
    assert grid.rows == [(1, ["Name"]), (2, ["Sam Sample"])]
    assert max(widths) == 1


def test_a_value_in_the_last_column_is_not_passed_over():
    with pytest.raises(Unreadable, match="Row 1: it has over 200 columns"):
        grids.read(heavy.workbook_with_blanks(1, 0), score)
