"""Parses the command line. A subcommand's module is imported only when it runs, so that `--help` is quick."""

import argparse
import atexit
import contextlib
import difflib
import gc
import importlib
import logging
import os
import re
import shlex
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

from flowshop import CheckError, InputError, __version__
from flowshop.common.secrets import without_secrets
from flowshop.common.system import collect_garbage_seldom
from flowshop.errors import FarmError, FetchError, InputWarning, SolverError, Stopped, StoreError
from flowshop.experiments.cli import streams
from flowshop.problem.objectives import OBJECTIVES
from flowshop.problem.shops import NAMES as CONSTRAINTS

log = logging.getLogger("flowshop")
EXPECTED_ERRORS = (InputError, CheckError, SolverError, StoreError, FarmError, FetchError)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if match := re.search(r"invalid choice: '(.*?)' \(choose from (.*)\)", message):
            choices = re.findall(r"[\w-]+", match[2])
            message = f"unknown {match[1]!r}; the nearest is {difflib.get_close_matches(match[1], choices, 1, 0)[0]!r}"
        raise InputError(f"{message} (see {self.prog} --help)")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="flowshop", description="Flow shop scheduling: solve an instance, or run experiments.")
    parser.add_argument("--version", action="version", version=f"flowshop-farm {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def subcommand(name: str, text: str) -> Any:
        return commands.add_parser(name, help=text, description=text, allow_abbrev=False).add_argument

    def configured(name: str, text: str, examples: str) -> Any:
        add = subcommand(name, text)
        add("overrides", nargs="*", metavar="KEY=VALUE", help=f"Hydra overrides, such as {examples}")
        add("--config", metavar="FILE", help="a YAML file of keys, applied before the overrides")
        add("--config-dir", metavar="DIR", action="append", default=[], help="a folder of your own config groups")
        add("--cfg", "-c", choices=["job", "hydra", "all"], help="print the composed config, and run nothing")
        add("--package", "-p", metavar="KEY", help="with --cfg, print one part of it, such as budget")
        add("--resolve", action="store_true", help=argparse.SUPPRESS)  # Interpolations always are.
        add("--multirun", "-m", action="store_true", help=argparse.SUPPRESS)  # For a helpful error.
        return add

    def on_instance(name: str, text: str) -> Any:
        add = subcommand(name, text)
        add("instance", help="a name such as ta051 or ssd50/ta051, a path, or path#k")
        add("--factories", type=int, metavar="F", help="so many factories that are alike (default: the instance's)")
        add("--layout", help="jobs or machines (what the file's rows are), or another layout that an error names")
        add("--encoding", help="of a file that is not Unicode, such as cp1250")
        add("--decimal", help="a file's decimal mark: point or comma")
        add("--job-column", metavar="HEADING", help="the column with a table's job names, or none")
        add("--skip-column", metavar="HEADING", action="append", default=[], help="a table's column to leave out")
        roles = "machine, due, release, weight, quantity or skip"
        add("--column", metavar="HEADING=ROLE", action="append", default=[], help=f"what a column or key is: {roles}")
        roles = "job, due, release, weight, counts (machines per stage), factories, size or skip"
        add("--line", metavar="NUMBER=ROLE", action="append", default=[], help=f"what a line is: {roles}")
        add("--unit", help="s, min, h or d: the unit of plain times, into which the others are converted")
        add("--start", metavar="DATE", help="time 0 for calendar dates, such as '2027-03-01 08:00'")
        add("--sheet", metavar="NAME", help="the only sheet of a workbook to read")
        choices = "empty-is-zero, no-first-setup, day-first, month-first, negative-is-none or negative-is-due"
        add("--assume", metavar="WHAT", action="append", default=[], help=choices)
        return add

    def on_schedule(name: str, text: str) -> Any:
        add = on_instance(name, text)
        add("--objective", default="makespan", help=f"{', '.join(OBJECTIVES)}, or your own FILE.py (default: makespan)")
        add("--then", metavar="OBJECTIVE", help="a second objective, which breaks ties")
        add("--constraint", help=f"{', '.join(CONSTRAINTS)}, or your own FILE.py (default: none)")
        add("--json", action="store_true", help="print one JSON object")
        add("--gantt", metavar="FILE", help="draw the schedule: .png, .svg or .pdf")
        add("--schedule", metavar="FILE.csv", help="write each operation's times")
        return add

    def on_stored_runs(name: str, text: str) -> Any:
        add = subcommand(name, text)
        add("folder", metavar="DIR")
        add("--instances", metavar="FILE", nargs="+", default=[], help="files that a data set holds by hash alone")
        for kind in ("objective", "constraint"):
            add(f"--{kind}", metavar="FILE.py", action="append", default=[], help=f"a user's {kind} that its runs need")
        return add

    add = configured(
        "run",
        "run an experiment, or what is missing of it, and print a summary",
        "experiment=moccellin profile=paper out=DIR workers=2",
    )
    add("--tables", action="store_true", help="print all tables and verdicts, in place of the summary")
    configured(
        "tune", "sweep or tune a solver's parameters", "tune=moccellin, or tune=optuna solvers=ig instances=taillard"
    )

    add = on_schedule("solve", "solve one instance, without Ray")
    add("--solver", default="best", help="a name from `flowshop list solvers`, or your own FILE.py (default: best)")
    add("--seconds", type=float, help="CPU seconds, for each worker (default: the solver's own rule)")
    add("--steps", type=int, help="iterations of the solver's main loop")
    add("--work", type=float, help="finish times that plain code would compute; the same on every machine")
    add("--seed", type=int, default=0, help="(default: 0)")
    add("--param", metavar="NAME=VALUE", action="append", default=[], help="set one of the solver's parameters")
    add("--workers", type=int, default=1, help="cores to search on at once (default: 1)")

    add = on_schedule("evaluate", "give the value of a sequence")
    add(
        "--sequence",
        required=True,
        help='job numbers from 1, or names: "3 1 2"; by factory "3 1 | 2"; by stage "3 1 2 | 1 3 2"',
    )
    add("--units", help='where machines are chosen, that of each job at each stage, or 0 for a skip: "1 2 1 | 2 0 1"')

    add = on_instance("show", "say how a file is understood, and print its table")
    add("--json", action="store_true", help="print one JSON object")

    add = on_instance("convert", "write an instance in another format")
    add("--format", help="pairs, taillard, machines, jobs, ssd, hybrid, csv or json (default: by --to, or what fits)")
    add("--to", metavar="FILE", help="(default: standard output)")
    add("--drop", action="store_true", help="leave out data that the format has no place for")

    subcommand("status", "count the runs that are done, failed and left")("folder", metavar="DIR")

    add = subcommand("report", "make tables and report.html from stored runs")
    add("folders", nargs="+", metavar="DIR")
    add("--to", metavar="DIR", help="where they go (default: the first folder)")

    add = on_stored_runs("verify", "re-evaluate every stored solution")
    add("--replay", action="store_true", help="also rerun each run, and compare its sequence")
    add("--sample", type=int, metavar="N", help="replay only N runs, spread evenly")
    add(
        "--solver",
        metavar="FILE.py",
        action="append",
        default=[],
        help="your own solver, so that its runs can be replayed",
    )

    add = on_stored_runs("extend", "copy a data set, and run a further method in its studies")
    add("solver", help="a name from `flowshop list solvers`, or your own FILE.py")
    add("overrides", nargs="*", metavar="KEY=VALUE", help="where it runs, such as workers=2 or cluster=attach")
    add("--to", required=True, metavar="DIR", help="the new results folder")
    add("--like", metavar="METHOD", help="whose budget and seeds it gets (default: one with the most usual budget)")
    add("--label", help="its name in the tables (default: the solver's)")
    add("--param", metavar="NAME=VALUE", action="append", default=[], help="set one of the solver's parameters")

    add = subcommand("publish", "write a data set that others can check; nothing is uploaded")
    add("folder", metavar="DIR")
    add(
        "--to", required=True, metavar="DEST", help="a new or empty folder, or NAME.zip for an archive, as Zenodo needs"
    )
    add("--about", metavar="FILE", help="a YAML file with title, description, authors, license, version, date, url")
    add(
        "--include-instances", action="store_true", help="hold the numbers of instance files too, not just their hashes"
    )
    add("--include-solvers", action="store_true", help="hold the source of your own solvers and functions too")
    add("--compact", action="store_true", help="make it small: leave out traces, and round CPU times")

    add = subcommand("list", "list solvers, instances or experiments")
    add("kind", choices=["solvers", "instances", "experiments"])
    add("name", nargs="?", help="one solver to describe, or a suite or glob to spell out")

    add = subcommand("compile", "compile solvers ahead of time, so that no run waits for that")
    add("instances", nargs="*", metavar="INSTANCE", help="names or paths (default: one of each usual kind and size)")
    add("--solver", action="append", default=[], help="a name or your own FILE.py (default: all of ours)")
    add("--objective", action="append", default=[], help="(default: makespan, flowtime and weighted_tardiness)")
    add("--constraint", help="(default: none)")
    add("--workers", type=int, help="(default: one for each core)")

    add = subcommand("cluster", "write the files that start a cluster; nothing is started")
    add("kind", choices=["slurm", "aws"], help="a script for sbatch, or a config for Ray's cluster launcher")
    add("--to", metavar="DIR", default=".", help="where they go (default: here)")

    add = subcommand("data", "fetch a suite of instance files into the cache")
    add("action", choices=["fetch"])
    add(
        "suite", help="carlier_neron, fernandez_viagas_framinan_2020, vrf, orlib, vallada, naderi_hybrid or distributed"
    )
    add("--mirror", metavar="URL", help="a server with the paths of GitHub's raw files")

    add = subcommand("completion", 'print the script for Tab completion: eval "$(flowshop completion bash)"')
    add("shell", choices=["bash", "zsh", "fish"])
    return parser


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    args, rest = parser.parse_known_args(words)
    if hasattr(args, "overrides") and not any(word.startswith("-") for word in rest):
        args.overrides += rest  # Those behind an option.
    elif rest:
        parser.error(f"unknown argument {rest[0]!r}")
    return args


def command() -> int:
    """The installed command."""
    collect_garbage_seldom()
    atexit.register(gc.freeze)
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else list(argv)
    if "_ARGCOMPLETE" in os.environ:  # The shell asks, as Tab was pressed.
        importlib.import_module("flowshop.experiments.cli.completion").answer(_parser())
    with streams.guarded() as output:
        code = _carry_out(words)
        output.flush()
        if output.error is None or isinstance(output.error, BrokenPipeError):  # A reader like `head` has seen enough.
            return code
        log.error(f"error: cannot write to standard output: {output.error.strerror}; all files were written")
        return code or 1


def _resuming(words: list[str]) -> list[str]:
    """The cluster of a SLURM job ends with it, so the job must be submitted again."""
    if "SLURM_JOB_ID" in os.environ and words[:2] == ["run", "cluster=attach"]:
        return ["sbatch", os.environ.get("FLOWSHOP_JOB_SCRIPT") or "slurm.sbatch", *words[2:]]
    return ["flowshop", *words]


class _WithoutSecrets(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


@contextlib.contextmanager
def logging_to_stderr() -> Iterator[None]:
    log.handlers, log.propagate = [logging.StreamHandler(sys.stderr)], False
    log.handlers[0].setFormatter(_WithoutSecrets())
    log.setLevel(logging.INFO)
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: log.warning(f"warning: {message}")
        yield


def _carry_out(words: list[str]) -> int:
    try:
        with logging_to_stderr():
            args = _parse(words)
            module = "listing" if args.command == "list" else args.command
            code: int = importlib.import_module(f"flowshop.experiments.cli.{module}").main(args)
            return code
    except EXPECTED_ERRORS as error:
        log.error(f"error: {' '.join(str(error).splitlines())}")
        return 2 if isinstance(error, InputError) else 1
    except (Stopped, KeyboardInterrupt) as stop:
        if words and words[0] in ("run", "tune", "extend"):
            log.error(f"Stopped. Finished runs are saved. To resume, run: {shlex.join(_resuming(words))}")
        return 128 + (stop.number if isinstance(stop, Stopped) else signal.SIGINT)
    except OSError as error:
        log.error(f"error: {error}")
        return 1
