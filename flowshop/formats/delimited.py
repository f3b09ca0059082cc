"""Finds a planner's table in text, whatever parts its cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from flowshop.errors import InputError
from flowshop.formats.headings import kind_of
from flowshop.formats.numbers import is_numeric
from flowshop.formats.options import ReadOptions
from flowshop.formats.planner import Row, Table, is_header

_MOST_TITLE_ROWS = 30


def find_table(text: str, options: ReadOptions) -> Table | None:
    if re.search(r"^\W*processing\s+times\W*$", text[:20_000], re.I | re.M) and re.search(
        r"number\sof", text[:20_000], re.I
    ):
        return None  # Taillard's header has commas.
    candidates = []
    for delimiter in "\t;,| ":
        rows = list(islice(_rows(text, delimiter), _MOST_TITLE_ROWS))
        at = find_header(rows, options)
        if at is not None and (delimiter != " " or _is_worded(rows[at][1], rows[at + 1][1])):
            candidates.append((delimiter == " ", -sum(map(bool, rows[at][1])), at, delimiter))
    if not candidates:
        return None
    *_, at, delimiter = min(candidates)
    rows = list(_rows(text, delimiter))
    return Table(rows[at], rows[at + 1 :], point_is_usual=delimiter != ";")


def find_header(rows: Iterable[Row], options: ReadOptions) -> int | None:
    above: list[str] = []
    for at, ((line, cells), (_, below)) in enumerate(pairwise(rows)):
        if is_header(cells, below, options) and not _is_header_itself(below):
            if len(above) == len(cells) > 1 and kind_of(above[0]) == "job" != kind_of(cells[0]):
                raise InputError(f"line {line}: the row below the header holds no number; if it gives units, remove it")
            return at
        above = cells
        if all(is_numeric(cell) for cell in cells if cell):
            break
    return None


def _is_header_itself(cells: list[str]) -> bool:
    """As "Job, 1, 2, 3" is."""
    return kind_of(cells[0]) == "job" and cells[1:3] == ["1", "2"] and not any(map(str.isdigit, cells[0]))


def _is_worded(headings: list[str], below: list[str]) -> bool:
    """With blanks between cells, any title above a size line could pass for a header; ask for more."""
    is_row = len(headings) == len(below) and all(map(is_numeric, below[1:]))
    return is_row and kind_of(headings[0]) == "job" and (len(below) > 2 or not is_numeric(below[0]))


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        for cells in reader:
            cells = [re.sub(r'^="(.*)"$', r"\1", cell.strip()) for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            is_remark = len(cells) == 1 and cells[0].lower().startswith(("#", "sep="))
            if cells and not is_remark:
                yield reader.line_num, cells
    except csv.Error as error:
        if reader.line_num > _MOST_TITLE_ROWS:
            raise InputError(f"line {reader.line_num}: {error}") from None
