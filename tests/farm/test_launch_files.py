"""`cluster.yaml` and the SLURM script, as far as they can be checked without a cluster."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import jsonschema
import yaml

ROOT = Path(__file__).parents[2]


def test_cluster_yaml_fits_rays_schema_and_opens_no_dashboard():
    config = yaml.safe_load((ROOT / "cluster.yaml").read_text())
    ray = Path(importlib.util.find_spec("ray").origin).parent
    jsonschema.validate(config, json.loads((ray / "autoscaler/ray-schema.json").read_text()))
    assert (
        config["available_node_types"]["worker"]["max_workers"]
        > config["available_node_types"]["worker"]["min_workers"]
    )
    assert "--include-dashboard=false" in config["head_start_ray_commands"][-1]
    for command in (
        *config["setup_commands"],
        *config["head_start_ray_commands"],
        *config["worker_start_ray_commands"],
    ):
        subprocess.run(["bash", "-n", "-c", command], check=True)
    assert all((ROOT / path).exists() for path in config["file_mounts"].values())


def test_the_slurm_script_starts_a_head_workers_and_the_driver(tmp_path):
    """Stand-ins for SLURM's and our programs note how they are called."""
    programs = {
        "scontrol": "printf 'alpha\\nbeta\\ngamma\\n'",
        "srun": 'echo "srun $* $RAY_AUTH_MODE" >> calls',
        "ray": "true",
        "python3": f'exec {sys.executable} "$@"',
        "flowshop": 'sleep 0.3; echo "flowshop $* $RAY_ADDRESS" >> calls; exit 1',
    }
    for name, script in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o700)
    slurm = {
        "SLURM_JOB_ID": "7",
        "SLURM_JOB_NODELIST": "x",
        "SLURM_CPUS_PER_TASK": "16",
        "SLURM_SUBMIT_DIR": str(tmp_path),
    }
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HOME": str(tmp_path), **slurm}
    done = subprocess.run(["bash", ROOT / "slurm.sbatch", "profile=paper"], cwd=tmp_path, env=environment, check=False)
    calls = sorted((tmp_path / "calls").read_text().splitlines())
    assert done.returncode == 1
    assert calls[0] == "flowshop run cluster=attach profile=paper alpha:20070"
    assert [("--head" in line, "--address=alpha:20070" in line) for line in calls[1:]] == [
        (True, False),
        (False, True),
        (False, True),
    ]
    assert all("--num-cpus=" in line and line.endswith("token") for line in calls[1:])
    assert not list(tmp_path.glob(".flowshop-ray-*"))
