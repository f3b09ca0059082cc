"""Santos, Pedroso and Rebelo: Table 1."""

import polars as pl

from analysis.findings import Findings
from analysis.papers import printed
from analysis.results import Study
from analysis.scores import best_anywhere, by_group, scores_of, sized, with_overall

_METHODS = {"IG": "ig_plain", "IGS": "ig", "TS": "ts_santos", "NEH_EWDD": "neh_ewdd"}
_OBJECTIVE = "weighted_tardiness"


def analyse(study: Study) -> Findings:
    scores = scores_of(
        study, _OBJECTIVE, best_anywhere(_OBJECTIVE), "the lesser of our records and the best value in these results"
    )
    findings = Findings(study, "Santos, Pedroso and Rebelo", [scores])
    frame = with_overall(sized(scores.frame).rename({"suite": "set"}), "size")
    frame = frame.sort(pl.col("set").str.len_chars(), "set", maintain_order=True)
    ours = by_group(frame, ["set", "size"], {heading: (method, pl.col("gap")) for heading, method in _METHODS.items()})
    zeros = frame.group_by("set", "size").agg(
        pl.col("instance").filter(pl.col("reference") == 0).n_unique().alias("at zero")
    )
    ours = printed.beside(ours, printed.table("santos", "table1"), ["set", "size"]).join(
        zeros, ["set", "size"], maintain_order="left"
    )
    note = (
        "The paper's best-known values were not found, so its deviations and ours have different references: compare "
        "the order of the methods, not the numbers. The column 'at zero' counts instances with a reference of 0. Due "
        "dates and weights are reconstructed, and for ssd10 and ssd100 inferred."
    )
    findings.add(
        "table1", "Santos, Table 1: mean relative deviation of weighted tardiness, in per cent", ours, scores, note
    )
    return findings
