"""One score for each method and instance, on instances that all methods have finished."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from analysis.results import Study
from flowshop.arrays import Floats
from flowshop.suites import references

Reference = Callable[[str, float], float | None]  # From an instance's digest and the best value in the results.


@dataclass(frozen=True)
class Scores:
    """`frame` has `instance`, `suite`, `jobs`, `machines`, `method`, `runs`, `mean`, `best`, `cpu_seconds`,
    `reference`, and `gap` and `best_gap` in per cent of it. Gaps are null where the reference is 0."""

    objective: str
    methods: list[str]
    frame: pl.DataFrame
    reference: str
    notes: list[str]

    def matrix(self, column: str) -> Floats:
        """`[instance, method]`, with the instances by name and the methods in their order."""
        place = pl.col("method").replace_strict({label: k for k, label in enumerate(self.methods)}, default=0)
        return self.frame.sort("instance", place)[column].to_numpy().astype(float).reshape(-1, len(self.methods))


def published(column: str) -> Reference:
    return lambda digest, _: references.reference(digest, column)


def best_anywhere(objective: str) -> Reference:
    def reference(digest: str, found: float) -> float:
        known = references.reference(digest, objective), references.record(digest, objective)
        return min(value for value in (*known, found) if value is not None)

    return reference


BEST_ANYWHERE = "the least of the published best-known value, our records and the best value in these results"


def scores_of(
    study: Study, objective: str, reference: Reference, reference_name: str, methods: Sequence[str] | None = None
) -> Scores:
    labels = list(study.about.methods.get(objective, {}) if methods is None else methods)
    runs = study.runs.lazy().filter(pl.col("objective") == objective, pl.col("method").is_in(labels))
    value = pl.col("value") / pl.col("value_scale")
    grouped = (
        runs.group_by("instance", "method", maintain_order=True)
        .agg(
            pl.col("instance_digest", "suite", "jobs", "machines").first(),
            runs=pl.len(),
            finished=pl.col("value").count(),
            mean=pl.col("value").cast(pl.Int128).sum() / pl.len() / pl.col("value_scale").first(),
            best=value.min(),
            cpu_seconds=pl.col("cpu_seconds").mean(),
            overruns=pl.col("overrun").sum(),
        )
        .collect()
    )
    frame = grouped.filter((pl.col("runs") == pl.col("finished")).sum().over("instance") == len(labels))
    planned, kept, notes = grouped["instance"].n_unique(), frame["instance"].n_unique(), []
    if kept < planned:
        notes.append(
            f"{planned - kept} of {planned} instances are left out for all methods, as a run "
            "on them is missing or failed."
        )

    found = dict(frame.group_by("instance_digest").agg(pl.col("best").min()).iter_rows())
    given = {digest: reference(digest, best) for digest, best in found.items()}
    if lacking := sum(value is None for value in given.values()):
        notes.append(f"Instances that have no such reference, and use the best value in these results: {lacking}.")
    values = {digest: float(found[digest] if value is None else value) for digest, value in given.items()}
    if zeros := sum(value == 0 for value in values.values()):
        notes.append(
            f"Instances with a reference of 0, and so no gap: {zeros}. Means of gaps leave them out for all methods."
        )
    if overruns := frame["overruns"].sum():
        notes.append(f"Runs that passed their time budget, as a first solution is always finished: {overruns}.")

    base = pl.when(pl.col("reference") > 0).then("reference")
    frame = frame.with_columns(
        reference=pl.col("instance_digest").replace_strict(values, default=None, return_dtype=pl.Float64)
    ).with_columns(gap=100 * (pl.col("mean") - base) / base, best_gap=100 * (pl.col("best") - base) / base)
    return Scores(objective, labels, frame, reference_name, notes)


def by_group(frame: pl.DataFrame, keys: Sequence[str], columns: dict[str, tuple[str, pl.Expr]]) -> pl.DataFrame:
    """For each group its number of instances, and under each heading the mean of an expression for one method."""
    present = set(frame["method"])
    means = {
        heading: expression.filter(pl.col("method") == method).mean()
        for heading, (method, expression) in columns.items()
        if method in present
    }
    return frame.group_by(keys, maintain_order=True).agg(instances=pl.col("instance").n_unique(), **means)


def with_overall(frame: pl.DataFrame, key: str, label: str = "Average") -> pl.DataFrame:
    """The rows, and all of them again as one more group."""
    return pl.concat([frame.with_columns(pl.col(key).cast(pl.String)), frame.with_columns(pl.lit(label).alias(key))])


def sized(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.sort("jobs", "machines", maintain_order=True).with_columns(size=pl.format("{}x{}", "jobs", "machines"))
