#!/bin/bash
# With flowshop-farm's environment active: sbatch slurm.sbatch profile=paper out=results
# If the job is ended, submit the same line again; it goes on with what is missing.
#SBATCH --job-name=flowshop
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=32
#SBATCH --exclusive
#SBATCH --time=08:00:00
#SBATCH --signal=B:TERM@60
set -euo pipefail

mapfile -t nodes < <(scontrol show hostnames "$SLURM_JOB_NODELIST")
port=$((20000 + SLURM_JOB_ID % 1000 * 10))
export RAY_ADDRESS="${nodes[0]}:$port"

# A home for Ray alone. Without the file in it, Ray asks cloud metadata addresses where it runs.
private=$(mktemp -d "$SLURM_SUBMIT_DIR/.flowshop-ray-XXXXXX")
trap 'kill $(jobs -p) 2> /dev/null || true; rm -rf "$private"' EXIT
echo 'provider: {type: local}' > "$private/ray_bootstrap_config.yaml"
python3 -c 'import secrets; print(secrets.token_hex(32))' > "$private/token"
export RAY_AUTH_MODE=token RAY_AUTH_TOKEN_PATH="$private/token"
export RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=http://127.0.0.1:9/
export FLOWSHOP_CACHE="${FLOWSHOP_CACHE:-$HOME/.cache/flowshop-farm}" PYTHONUSERBASE="${PYTHONUSERBASE:-$HOME/.local}"

start_node() {
    srun --nodes=1 --ntasks=1 --nodelist="$1" --cpus-per-task="$SLURM_CPUS_PER_TASK" --chdir="$private" \
        env HOME="$private" ray start --block --disable-usage-stats \
        --node-manager-port=$((port + 1)) --object-manager-port=$((port + 2)) \
        --min-worker-port=30000 --max-worker-port=31999 "${@:2}" &
}

# One core of the first node is left to the driver.
start_node "${nodes[0]}" --head --port="$port" --include-dashboard=false --num-cpus=$((SLURM_CPUS_PER_TASK - 1))
for attempt in {1..60}; do
    if timeout 20 ray status --address="$RAY_ADDRESS" > /dev/null 2>&1; then break; fi
    if ((attempt == 60)); then echo "Ray did not start on ${nodes[0]}" >&2; exit 1; fi
    sleep 1
done
for node in "${nodes[@]:1}"; do
    start_node "$node" --address="$RAY_ADDRESS" --num-cpus="$SLURM_CPUS_PER_TASK"
done

# The driver takes on nodes as they join. Before the time limit it gets the signal, and saves what has finished.
flowshop run cluster=attach "$@" &
driver=$!
trap 'kill -TERM "$driver"; wait "$driver"' TERM
wait "$driver"
