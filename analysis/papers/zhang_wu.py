"""Zhang and Wu: Tables 3 and 4."""

import polars as pl

from analysis.findings import Findings
from analysis.papers import printed
from analysis.results import Study
from analysis.scores import by_group, published, scores_of, sized, with_overall

_SWARMS = {"PSO_VNS": "pso_vns", "PSO*": "pso_star"}
_NO_LIMIT = "The paper states no time limit; 30·nm ms is our choice. Its averages are over all its sizes."


def analyse(study: Study) -> Findings:
    findings = Findings(study, "Zhang and Wu")
    if "makespan" in study.about.methods:
        reference = "Taillard's upper bounds of May 2005; the paper's list, of April 2004, was not found"
        findings.scores.append(scores := scores_of(study, "makespan", published("makespan_2005"), reference))
        methods = {"PACO": "paco", "HGA_RMA": "hga_rma", "IG_RSLS": "ig", **_SWARMS}
        columns = {heading: (method, pl.col("gap")) for heading, method in methods.items()}
        ours = printed.beside(
            by_group(with_overall(sized(scores.frame), "size"), ["size"], columns),
            printed.table("zhang_wu", "table3"),
            ["size"],
        )
        findings.add(
            "table3", "Zhang and Wu, Table 3: mean deviation of the makespan, in per cent", ours, scores, _NO_LIMIT
        )
    if "flowtime" in study.about.methods:
        reference = "the best of Liu and Reeves and of Rajendran and Ziegler, derived to about 0.005 %"
        findings.scores.append(scores := scores_of(study, "flowtime", published("flowtime_lr_rz"), reference))
        columns = {}
        for heading, method in _SWARMS.items():
            columns |= {heading: (method, pl.col("best_gap")), f"{heading} CPU s": (method, pl.col("cpu_seconds"))}
        columns |= {method.upper(): (method, pl.col("best_gap")) for method in ("paco", "lr", "fl")}
        ours = printed.beside(
            by_group(with_overall(sized(scores.frame), "size"), ["size"], columns),
            printed.table("zhang_wu", "table4"),
            ["size"],
        )
        title = "Zhang and Wu, Table 4: deviation of the best run's flowtime, in per cent, and CPU seconds per run"
        findings.add(
            "table4", title, ours, scores, _NO_LIMIT, "Its CPU times are from a Pentium IV at 3.0 GHz.", decimals=3
        )
    return findings
