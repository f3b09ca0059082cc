"""A file of numbers as lines of cells."""

import re
from dataclasses import dataclass

from flowshop.errors import InputError
from flowshop.formats.numbers import Number, decimal_mark, is_numeric, parse

_DIGITS = re.compile(r"[0-9 \t]*")


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    cells: list[str]
    is_numeric: bool
    mark: str = "."

    @property
    def width(self) -> int:
        """How many numbers it holds; 0 for a line of text."""
        return len(self.cells) if self.is_numeric else 0

    @property
    def label(self) -> str:
        return " ".join(self.cells).casefold().strip(" :")

    def numbers(self) -> list[Number]:
        if max(map(len, self.cells)) < 19 and _DIGITS.fullmatch(self.text):
            return list(map(int, self.cells))
        return [parse(cell, self.mark, f"line {self.number}") for cell in self.cells]

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")


def split(text: str, decimal: str | None) -> list[Line]:
    """Blanks and semicolons part the cells. Commas do too if they do so in the first line of numbers."""
    texts = [(number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1)]
    first = next((line for _, line in texts if re.fullmatch(r'"?\d[\d\s,;|"]*', line)), "")
    separators = re.compile(r'[\s;|",]+' if "," in first else r',(?!\d)|[\s;|"]+')
    rows = []
    for number, line in texts:
        is_plain = _DIGITS.fullmatch(line) is not None
        if cells := line.split() if is_plain else [cell for cell in separators.split(line) if cell]:
            rows.append((number, line, cells, is_plain, is_plain or all(map(is_numeric, cells))))
    marked = ((number, cell) for number, _, cells, plain, numeric in rows if numeric and not plain for cell in cells)
    mark = decimal_mark(marked, decimal, point_is_usual=";" not in first)
    return [Line(number, line, cells, numeric, mark) for number, line, cells, _, numeric in rows]
