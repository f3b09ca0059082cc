"""The numbers and claims that the papers print."""

import functools
import tomllib
from pathlib import Path
from typing import Any

import polars as pl

_FOLDER = Path(__file__).parent


def exists(paper: str) -> bool:
    return f"{paper}.toml" in {path.name for path in _FOLDER.glob("*.toml")}


@functools.cache
def data(paper: str) -> dict[str, Any]:
    return tomllib.loads((_FOLDER / f"{paper}.toml").read_text(encoding="utf-8"))


def table(paper: str, name: str) -> pl.DataFrame:
    found = data(paper)[name]
    return pl.DataFrame(found["rows"], found["columns"], orient="row", infer_schema_length=None)


def beside(ours: pl.DataFrame, printed: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Our table, with each column that the paper has too followed by the paper's."""
    shared = [column for column in ours.columns if column in printed.columns and column not in keys]
    theirs = printed.select(
        *(pl.col(key).cast(ours.schema[key]) for key in keys), pl.col(shared).name.suffix(" printed")
    )
    order = [
        name for column in ours.columns for name in ([column, f"{column} printed"] if column in shared else [column])
    ]
    return ours.join(theirs, keys, "left", maintain_order="left").select(order)
