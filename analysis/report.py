"""Everything that is made from stored runs: tables, figures and `report.html`."""

import base64
import importlib
from dataclasses import dataclass, replace
from pathlib import Path

import jinja2

from analysis import comparison, ledger, rendering, tuning
from analysis.charts import selection
from analysis.charts.style import render
from analysis.findings import Findings, Table
from analysis.papers import printed
from analysis.results import Results, Study
from analysis.verdicts import judge
from flowshop.record.folder import Folder

_MOST_HTML_ROWS = 200


def analyse(study: Study) -> Findings:
    """A paper's experiment has a module and a data file of its name in `papers`."""
    if printed.exists(study.about.name):
        findings: Findings = importlib.import_module(f"analysis.papers.{study.about.name}").analyse(study)
        findings.verdicts = judge(findings, printed.data(study.about.name)["claims"])
    elif "grid" in study.about.extra:
        findings = tuning.analyse_sweep(study)
    else:
        findings = (tuning.analyse_tuning if "trials" in study.about.extra else comparison.analyse)(study)
    if study.about.left_out:
        findings.tables.append(comparison.left_out(study))
    return findings


@dataclass(frozen=True)
class Report:
    results: Results
    findings: list[Findings]
    ledger: dict[str, Table]  # Those that have rows, by name.

    @classmethod
    def of(cls, results: Results) -> "Report":
        makers = (ledger.records, ledger.failures, ledger.conflicts, ledger.progress, ledger.summary, ledger.provenance)
        tables = {table.name: table for make in makers if not (table := make(results)).frame.is_empty()}
        return cls(results, list(map(analyse, results.studies)), tables)

    def table_files(self) -> dict[str, str]:
        tables = [table for found in self.findings for table in (*found.tables, found.verdicts) if table]
        files = {
            name: text
            for table in tables + list(map(brief, self.ledger.values()))
            for name, text in rendering.files(table).items()
        }
        if "records" in self.ledger:
            files["tables/records.csv"] = rendering.to_csv(self.ledger["records"])
        return files

    def write_tables(self, folder: Folder) -> None:
        files = self.table_files()
        for name, text in files.items():
            folder.write(name, text)
        for name in folder.names("tables", ""):  # Once they no longer apply, these would mislead.
            if name not in files and Path(name).stem in ("records", "failures", "conflicts"):
                folder.delete(name)

    def write_html(self, folder: Folder) -> None:
        rows = self.results.full_rows({run_id for found in self.findings for run_id in selection.runs_needed(found)})
        figures: dict[str, list[tuple[str, str]]] = {}
        for found in self.findings:
            for chart in found.charts + selection.charts(found, rows):
                files = render(chart.draw, ("svg", "pdf"))
                folder.write(f"figures/{chart.name}.pdf", files["pdf"])
                figures.setdefault(found.study.name, []).append(
                    (chart.caption, base64.b64encode(files["svg"]).decode())
                )
        environment = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
        )
        page = environment.get_template("report.html.jinja").render(
            findings=self.findings,
            ledger={name: brief(table) for name, table in self.ledger.items()},
            damaged=self.results.damaged,
            figures=figures,
            rendering=rendering,
            most_rows=_MOST_HTML_ROWS,
        )
        folder.write("report.html", page)


def brief(table: Table) -> Table:
    return replace(table, frame=table.frame.drop("sequence", strict=False))
