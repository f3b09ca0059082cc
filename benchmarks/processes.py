"""The `flowshop` command as the benchmarks call it."""

import os
import subprocess
import sys
import time
from pathlib import Path

import polars as pl

FLOWSHOP = str(Path(sys.executable).with_name("flowshop"))


def start(*words: object) -> subprocess.Popen[bytes]:
    return subprocess.Popen([FLOWSHOP, *map(str, words)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def timed(*words: object) -> tuple[float, float, float]:
    """Elapsed seconds, the command's own CPU seconds, and its peak memory in MB (on Linux)."""
    began, process = time.monotonic(), start(*words)
    os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
    ticks = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"flowshop {' '.join(map(str, words))} ended with {process.returncode}")
    return time.monotonic() - began, sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), usage.ru_maxrss / 1024


def rows(folder: Path) -> pl.DataFrame:
    return pl.read_parquet(folder / "runs/*.parquet")
