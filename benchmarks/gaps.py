"""Mean gaps to the published values alone, in per cent. A report also takes our records as references."""

import argparse

import polars as pl

from analysis.results import Results
from flowshop.record.folder import Folder
from flowshop.suites import references


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--column", help="of our reference tables, such as lower_bound; by default the objective's")
    args = parser.parse_args()
    for study in Results([Folder(args.folder)]).studies:
        keys = study.runs.select("instance_digest", "objective").iter_rows()
        published = pl.Series([references.reference(digest, args.column or objective) for digest, objective in keys])
        if published.has_nulls() or study.runs["value"].has_nulls():
            raise SystemExit("a run is missing or failed, or its instance has no published value")
        gaps = study.runs.with_columns(gap=100 * (pl.col("value") - published) / published).sort("jobs", "machines")
        gaps = gaps.select("method", "gap", size=pl.format("{}×{}", "jobs", "machines"))
        means = pl.concat([gaps, gaps.with_columns(size=pl.lit("all"))]).pivot(
            "method", index="size", values="gap", aggregate_function="mean"
        )
        print(means.write_csv(separator="\t", float_precision=3))


if __name__ == "__main__":
    main()
