"""What a user can say about a file that is ambiguous."""

import codecs
from collections.abc import Iterable
from dataclasses import dataclass

from flowshop.errors import InputError, unknown

LAYOUTS = ("jobs", "machines", "pairs", "hybrid", "ssd")


@dataclass(frozen=True)
class ReadOptions:
    layout: str | None = None  # Of a file of numbers; "jobs" and "machines" say what a matrix's rows are.
    encoding: str | None = None
    decimal: str | None = None  # "point" or "comma".
    job_column: str | None = None  # The heading of a table's job names, or "none".
    skip_columns: Iterable[str] = ()

    def __post_init__(self) -> None:
        if self.layout not in (None, *LAYOUTS):
            raise unknown("layout", self.layout, LAYOUTS)
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", self.decimal, ("point", "comma"))
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "".encode(self.encoding)
            except (LookupError, TypeError):
                raise InputError(f"unknown encoding {self.encoding!r}; cp1252 and utf-16 are examples") from None
        columns = [self.skip_columns] if isinstance(self.skip_columns, str) else self.skip_columns
        object.__setattr__(self, "skip_columns", tuple(map(str, columns)))
