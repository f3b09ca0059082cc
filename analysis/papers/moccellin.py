"""Moccellin and dos Santos: Tables 3 to 5, and the adaptive variant."""

from dataclasses import replace

import polars as pl

from analysis.findings import Findings
from analysis.papers import printed
from analysis.results import Study
from analysis.scores import Scores, by_group, scores_of

_PURE = {"TS5": "ts5", "SA": "sa_fshoph"}
_OURS = "The instances are ours, made by the paper's recipe; its own were never published."
_IMPROVEMENT = 100 * (1 - pl.col("mean") / pl.col("start"))


def analyse(study: Study) -> Findings:
    scores = scores_of(study, "makespan", lambda _, found: found, "the best makespan in these results")
    findings = Findings(study, "Moccellin and dos Santos", [scores])
    start = pl.col("mean").filter(pl.col("method") == "fshoph").first().over("instance")
    frame = scores.frame.with_columns(start=start).sort("jobs", maintain_order=True)

    for name, p, hybrid in (("table3", 0.6, "hyb_tssa_06"), ("table4", 0.8, "hyb_tssa_08")):
        title = f"Moccellin, Table {name[-1]}: percentage of success (p = {p}, T1 = 30)"
        ours = printed.beside(_success(frame, hybrid), printed.table("moccellin", name), ["jobs"])
        findings.add(name, title, ours, _against_the_three(scores), _OURS, decimals=1)

    methods = {**_PURE, "Hybrid 0.6": "hyb_tssa_06", "Hybrid 0.8": "hyb_tssa_08"}
    ours = by_group(frame, ["jobs"], {heading: (method, _IMPROVEMENT) for heading, method in methods.items()})
    ours = printed.beside(ours, printed.table("moccellin", "table5"), ["jobs"])
    title = "Moccellin, Table 5: relative improvement on the start, in per cent (T1 = 30)"
    findings.add("table5", title, ours, replace(scores, reference="the makespan of the FSHOPH start"), _OURS)

    gains = by_group(frame, ["jobs"], {"improvement": ("hyb_tssa_adaptive", _IMPROVEMENT)}).drop("instances")
    ours = _success(frame, "hyb_tssa_adaptive").join(gains, "jobs", maintain_order="left")
    note = (
        "The paper prints no table for it: its values here are those of p = 0.8 up to 60 jobs, and of p = 0.6 beyond."
    )
    title = "Moccellin, the adaptive hybrid: percentage of success, and relative improvement on the start"
    findings.add(
        "adaptive",
        title,
        printed.beside(ours, _implied_by_the_paper(), ["jobs"]),
        _against_the_three(scores),
        note,
        _OURS,
    )
    return findings


def _against_the_three(scores: Scores) -> Scores:
    return replace(scores, reference="the best of the three methods on each instance; a tie counts for all")


def _success(frame: pl.DataFrame, hybrid: str) -> pl.DataFrame:
    methods = {**_PURE, "Hybrid": hybrid}
    rivals = frame.filter(pl.col("method").is_in(list(methods.values())))
    rivals = rivals.with_columns(success=100.0 * (pl.col("mean") == pl.col("mean").min().over("instance")))
    return by_group(rivals, ["jobs"], {heading: (method, pl.col("success")) for heading, method in methods.items()})


def _implied_by_the_paper() -> pl.DataFrame:
    gains, is_small = printed.table("moccellin", "table5"), pl.col("jobs") <= 60
    small = printed.table("moccellin", "table4").with_columns(improvement=gains["Hybrid 0.8"]).filter(is_small)
    large = printed.table("moccellin", "table3").with_columns(improvement=gains["Hybrid 0.6"]).filter(~is_small)
    return pl.concat([small, large])
