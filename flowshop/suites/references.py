"""Our tables of each suite's seeds, sizes, content hashes and reference values. `tables/README.md` credits them."""

import csv
import functools
from pathlib import Path

FOLDER = Path(__file__).parent / "tables"
_TABLES = ("taillard", "ssd", "carlier_neron", "fernandez_viagas_framinan_2020", "vrf", "orlib")


@functools.cache
def rows(table: str) -> dict[str, dict[str, str]]:
    """A table's rows by instance name."""
    with (FOLDER / f"{table}.csv").open(newline="", encoding="utf-8") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


@functools.cache
def by_digest() -> dict[str, dict[str, str]]:
    """The rows of all tables. Going by content keeps a user's file from borrowing a benchmark's values."""
    return {row["digest"]: row for table in _TABLES for row in rows(table).values()}


def reference(digest: str, column: str) -> int | None:
    """A published value. The column that is named after an objective holds its best-known one."""
    text = by_digest().get(digest, {}).get(column)
    return int(text) if text else None
