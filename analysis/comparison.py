"""Tables for any set of methods: `custom`, `cross`, and users' own experiments."""

import itertools

import numpy as np
import polars as pl

from analysis.findings import Findings, Table
from analysis.results import Study
from analysis.scores import BEST_ANYWHERE, Scores, best_anywhere, by_group, published, scores_of, sized, with_overall
from analysis.statistics import compare, holm, interval, rank
from flowshop.suites import references

_MOST_METHODS_IN_PAIRS = 8


def analyse(study: Study) -> Findings:
    findings, number = Findings(study, study.name), itertools.count(1)
    for objective in study.about.methods:
        for kind, methods in _comparable_sets(study, objective):
            scores = scores_of(study, objective, best_anywhere(objective), BEST_ANYWHERE, methods)
            findings.scores += [] if kind else [scores]
            frame, notes = ranking(scores)
            findings.add(
                f"table{next(number)}",
                f"{study.name}: ranking for {objective}{kind}",
                frame,
                scores,
                *notes,
                decimals=3,
            )
            if not kind and len(scores.methods) <= _MOST_METHODS_IN_PAIRS:
                findings.add(
                    f"{objective}_instances", f"{study.name}: {objective} by instance", _by_instance(scores), scores
                )
                _add_sizes(findings, scores)
                if len(scores.methods) > 1 and scores.frame["instance"].n_unique() > 1:
                    findings.add(
                        f"{objective}_pairs",
                        f"{study.name}: paired tests for {objective}",
                        _pairs(scores),
                        scores,
                        _PAIRS_NOTE,
                        decimals=3,
                    )
    return findings


def _comparable_sets(study: Study, objective: str) -> list[tuple[str, list[str]]]:
    """Methods are only ranked on instances that all of them were planned on, and on one kind of schedule."""
    runs = study.runs.select("objective", "method", "instance", "has_stage_orders", "is_hybrid")
    runs = runs.filter(objective=objective)
    planned = {
        method: frozenset(names)
        for method, names in runs.group_by("method").agg(pl.col("instance").unique()).iter_rows()
    }
    staged = set(runs.filter(pl.col("has_stage_orders") & ~pl.col("is_hybrid"))["method"])
    sets = []
    for labels, kind in (
        ([label for label in study.about.methods[objective] if label not in staged], ""),
        ([label for label in study.about.methods[objective] if label in staged], ", with an order for each machine"),
    ):
        for k, instances in enumerate(sorted(dict.fromkeys(planned[label] for label in labels), key=len, reverse=True)):
            takers = [label for label in labels if instances <= planned[label]]
            own = ", ".join(label for label in takers if planned[label] == instances)
            sets.append((kind + (f", on the {len(instances)} instances of {own}" if k else ""), takers))
    return sets


def ranking(scores: Scores) -> tuple[pl.DataFrame, list[str]]:
    frame = scores.frame.group_by("method", maintain_order=True).agg(
        pl.len().alias("instances"),
        pl.col("gap").mean().alias("mean gap %"),
        pl.col("cpu_seconds").mean().alias("mean CPU s"),
        pl.col("overruns").sum(),
    )
    if frame.is_empty():
        return frame, []
    frame = frame.sort(pl.col("method").replace_strict({label: k for k, label in enumerate(scores.methods)}))
    values, gaps = scores.matrix("mean"), scores.matrix("gap")
    ranks, gaps = rank(values), gaps[~np.isnan(gaps).any(axis=1)]
    low, high = zip(*(interval(column) if len(gaps) > 1 else (None, None) for column in gaps.T), strict=True)
    added = {
        "95% low": low,
        "95% high": high,
        "mean rank": ranks.mean_ranks,
        "best on": (values == values.min(axis=1, keepdims=True)).sum(axis=0),
    }
    frame = frame.hstack(pl.DataFrame(added, schema_overrides={"95% low": pl.Float64, "95% high": pl.Float64}))
    frame = frame.select(
        "method", "instances", "mean rank", "best on", "mean gap %", "95% low", "95% high", "mean CPU s", "overruns"
    )
    notes = ["Ranks are by each instance's mean value; the interval is a bootstrap over instances."]
    if ranks.p is not None:
        notes.append(
            f"Friedman's p {f'= {ranks.p:.2g}' if ranks.p else '< 1e-300'}; mean ranks that differ by "
            f"{ranks.critical_difference:.2f} or more differ at 5 %."
        )
    return frame.sort("mean rank", maintain_order=True), notes


def _add_sizes(findings: Findings, scores: Scores) -> None:
    """Against published values where there are any, so that a gap can be negative."""
    if scores.frame["instance"].n_unique() < 2:
        return
    objective, study = scores.objective, findings.study
    for column, reference in (
        (objective, "the published best-known values"),
        ("lower_bound", "the published lower bounds"),
    ):
        digests = scores.frame["instance_digest"].unique()
        if (column == objective or objective == "makespan") and all(
            references.reference(digest, column) for digest in digests
        ):
            scores = scores_of(study, objective, published(column), reference, scores.methods)
            break
    columns = {f"{label} %": (label, pl.col("gap")) for label in scores.methods}
    frame = by_group(
        with_overall(sized(scores.frame), "size").sort("suite", maintain_order=True), ["suite", "size"], columns
    )
    findings.add(f"{objective}_sizes", f"{study.name}: mean gap of the {objective}, by size", frame, scores, decimals=3)


def _by_instance(scores: Scores) -> pl.DataFrame:
    columns = "instance", "jobs", "machines", "method", "runs", "best", "mean", "reference"
    order = {name: k for k, name in enumerate(scores.frame["instance"].unique(maintain_order=True))}
    frame = scores.frame.sort(pl.col("instance").replace_strict(order, default=0), maintain_order=True)
    frame = frame.select(*columns, pl.col("gap").alias("gap %"), pl.col("cpu_seconds").alias("CPU s"))
    is_whole = (frame["best"] % 1 == 0).all() and (frame["best"] < 2**53).all()
    return frame.cast({"best": pl.Int64, "reference": pl.Int64}) if is_whole else frame


_PAIRS_NOTE = (
    "The difference is in per cent of a pair's mean, and is negative where the first method is better. r is the "
    "rank-biserial correlation, and p that of Wilcoxon's signed-rank test after Holm's correction."
)


def _pairs(scores: Scores) -> pl.DataFrame:
    values = dict(zip(scores.methods, scores.matrix("mean").T, strict=True))
    pairs = list(itertools.combinations(scores.methods, 2))
    tests = [compare(values[first], values[second]) for first, second in pairs]
    rows = [
        (*pair, test.pairs, test.difference, test.low, test.high, test.effect, p)
        for pair, test, p in zip(pairs, tests, holm([test.p for test in tests]), strict=True)
    ]
    return pl.DataFrame(
        rows, ["first", "second", "instances", "difference %", "95% low", "95% high", "r", "p"], orient="row"
    )


def left_out(study: Study) -> Table:
    frame = pl.DataFrame({"method, objective, instances and reason": study.about.left_out})
    return Table(
        f"{study.name}_left_out", f"{study.name}: pairs that the plan leaves out", frame, [], study.about.profile
    )
