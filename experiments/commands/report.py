"""`flowshop report`."""

import argparse
import logging
import textwrap
from collections.abc import Sequence

from analysis import rendering
from analysis.findings import Table
from analysis.report import Report, brief
from analysis.results import Results
from flowshop.record.folder import Folder

log = logging.getLogger(__name__)


def main(args: argparse.Namespace) -> int:
    folders = [Folder(name) for name in dict.fromkeys(args.folders)]
    return write_and_print(folders, Folder(args.to) if args.to else folders[0])


def write_and_print(folders: Sequence[Folder], target: Folder, names: Sequence[str] | None = None) -> int:
    """The files cover every experiment in the folders; the printout covers `names`, or all."""
    report = Report.of(results := Results(folders))
    faults = [
        f"{name} is damaged ({cause}); `flowshop run` sets it aside and redoes its runs"
        for name, cause in results.damaged.items()
    ]
    if target.read("SHA256SUMS") is None:
        report.write_tables(target)
    else:  # A published data set keeps its tables, and the point is whether they follow from its runs.
        files = report.table_files()
        differing = [
            name for name, text in files.items() if name.endswith(".csv") and target.read(name) != text.encode()
        ]
        faults += [
            f"{target.shown(name)} differs from what the runs give now; --to DIR writes that" for name in differing
        ]
        log.info("" if differing else "The published tables follow from the published runs.")
    by_name = {found.study.name: found for found in report.findings}
    shown = [by_name[name] for name in names or by_name]
    for table in (table for found in shown for table in found.tables if not table.name.endswith("_figures")):
        print(rendering.to_terminal(table))
    for found in shown:
        if found.verdicts:
            print(_verdicts(found.verdicts))
    for name in ("records", "failures", "conflicts") if shown else report.ledger:
        if name in report.ledger:
            print(rendering.to_terminal(brief(report.ledger[name]), most=20))
    report.write_html(target)
    if results.shared:
        log.info(
            f"{results.shared} further copies of runs were counted once; {len(results.conflicts)} "
            "runs have copies that differ."
        )
    if untimed := int(results.conflicts["timed"].not_().sum()):
        faults.append(
            f"{untimed} runs without a time limit have conflicting copies; `flowshop verify "
            "--replay` tells which is right"
        )
    log.info(f"Tables are in {target.shown('tables')}, and the report is {target.shown('report.html')}")
    for fault in faults:
        log.error(f"error: {fault}")
    return 1 if faults else 0


def _verdicts(table: Table) -> str:
    lines = [f"{table.title} (profile {table.profile})", ""]
    for claim, verdict, instances, evidence in table.frame.iter_rows():
        lines += [
            f"{verdict:<10} {claim} ({instances} instances)",
            textwrap.indent(evidence.replace("; ", "\n"), " " * 13),
        ]
    return "\n".join([*lines, *map(textwrap.fill, table.notes[1:]), ""])
