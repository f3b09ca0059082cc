"""Kills the driver or a worker at seeded random moments, and checks that nothing stored is lost."""

import argparse
import contextlib
import random
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.processes import start, timed
from flowshop.record.folder import Folder
from flowshop.record.shards import read_shards

_COLUMNS = ["run_id", "status", "value", "sequence", "evaluations"]


def _stored(out: Path) -> tuple[list[str], float]:
    """The rows, and when the newest finished."""
    shards = read_shards(Folder(str(out)), lambda rows: rows.select([*_COLUMNS, "finished_at"]).to_pylist())
    if shards.damaged:
        raise SystemExit(f"damaged: {shards.damaged}")
    rows = [row for part in shards.all_parts() for row in part]
    newest = max((row.pop("finished_at").timestamp() for row in rows), default=0.0)
    return sorted(map(str, rows)), newest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    chance, kills, longest_loss = random.Random(args.seed), {"driver": 0, "worker": 0}, 0.0
    # A run that is hit three times alone would rightly count as failed.
    words = (
        "run",
        "instances=[ta05?]",
        "solvers=ig",
        "budget.steps=500",
        f"replications={8 * args.kills}",
        "workers=2",
        "cluster.attempts=99",
    )
    with tempfile.TemporaryDirectory() as name:
        out, calm, kept = Path(name, "out"), Path(name, "calm"), set[str]()
        while sum(kills.values()) < args.kills:
            driver, began = start(*words, f"out={out}"), time.time()
            is_early = chance.random() < 0.15
            while not is_early and _stored(out)[1] < began and driver.poll() is None:
                time.sleep(0.2)
            is_steady = not is_early
            while True:
                time.sleep(chance.uniform(0, 5 if is_early else 1.2))
                if driver.poll() is not None:
                    raise SystemExit("the runs ended before the kills did")
                actors = [child for child in psutil.Process(driver.pid).children(recursive=True) if _is_actor(child)]
                if not actors or chance.random() < 0.45 or sum(kills.values()) == args.kills - 1:
                    break
                with contextlib.suppress(psutil.NoSuchProcess):
                    chance.choice(actors).kill()
                    kills["worker"] += 1
                is_steady = False
            driver.kill()
            killed_at, _ = time.time(), driver.wait()
            kills["driver"] += 1
            rows, newest = _stored(out)
            if not kept <= set(rows) or len(set(rows)) < len(rows):
                raise SystemExit("a stored run was lost or doubled")
            kept, longest_loss = set(rows), max(longest_loss, killed_at - newest if is_steady else 0)
        timed(*words, f"out={out}")
        timed(*words, f"out={calm}")
        if _stored(out)[0] != _stored(calm)[0]:
            raise SystemExit("the rows differ from those of an undisturbed run")
        print(f"Kills: {kills}. All {len(_stored(out)[0])} rows equal those of an undisturbed run.")
        print(
            "When a driver with both its workers was killed, its newest stored run was at "
            f"most {longest_loss:.2f} s old."
        )


def _is_actor(process: psutil.Process) -> bool:
    with contextlib.suppress(psutil.Error):
        return bool(process.name().startswith("ray::Actor"))
    return False


if __name__ == "__main__":
    main()
