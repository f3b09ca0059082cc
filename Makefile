PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

# The benchmark files, if they lie beside the checkout. Tests that need them skip without.
ifneq ($(wildcard ../shared/data/taillard),)
export FLOWSHOP_DATA ?= $(abspath ../shared/data)
endif

# Many containers set this. Each of Ray's processes would then compile its imports anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run test lint docs trials soak bench trial-packages

install: .venv/installed

# The main job. `make run ARGS="experiment=moccellin profile=paper"` passes overrides.
run: .venv/installed
	$(BIN)/flowshop run $(ARGS)

# In the files' own order: the farm's few slow tests would otherwise come last, and leave a core idle.
# `make test SLOW=1` adds those that take about a minute each, as CI does.
test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(if $(SLOW),,-m 'not slow') $(ARGS)

# The kernels in every width of their numbers and at more sizes, which takes minutes to compile.
.PHONY: test-widths
test-widths: .venv/installed-dev
	FLOWSHOP_ALL_WIDTHS=1 $(BIN)/pytest tests/kernels tests/solvers/test_constrained_solvers.py tests/solvers/test_all_solvers.py $(ARGS)

# Real SLURM, SSH and Ray nodes, in namespaces of their own. These need root, and Debian or a relative.
# `make trials PART=slurm` runs one of their files.
trials: .venv/installed-dev trial-packages
	$(BIN)/pytest tests/trials$(if $(PART),/test_$(PART).py) $(ARGS)

soak: .venv/installed trial-packages
	$(BIN)/python -m benchmarks.soak $(ARGS)

# Measures the figures of docs/speed.md, in about an hour, and rewrites it. `make bench ARGS="kernels vrf"` does some.
bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

TRIAL_PACKAGES := iproute2 munge openssh-client openssh-server rsync slurm-client slurmctld slurmd strace tmux
trial-packages:
	@dpkg --status $(TRIAL_PACKAGES) > /dev/null 2>&1 || \
	    { apt-get update -qq && apt-get install --no-install-recommends $(TRIAL_PACKAGES); }

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The manual as a site. It starts afresh, as Sphinx warns only of the pages that it reads.
docs: .venv/installed-docs
	rm -rf docs/_build
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs --doctree-dir docs/_build/doctrees . docs/_build/html
	@echo "Open docs/_build/html/index.html"

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed; name it with PYTHON=" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --editable .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --no-compile --editable '.[cpsat,dev]'
	touch .venv/installed $@

.venv/installed-docs: pyproject.toml constraints.txt | $(BIN)/pip
	$(PIP) --no-compile --editable '.[docs]'
	touch .venv/installed $@

# Runs what our published reproduction lacks, and adds it there, also after Ctrl-C. ARGS may name an experiment.
.PHONY: reproduction
reproduction: .venv/installed
	mkdir -p results-reproduction/runs
	test -n "$$(ls results-reproduction/runs)" || cp docs/reproduction/runs/*.parquet results-reproduction/runs/
	trap : INT; $(BIN)/flowshop run profile=paper out=results-reproduction $(ARGS) && \
	$(BIN)/flowshop tune tune=moccellin out=results-reproduction; \
	$(BIN)/python -m benchmarks.reproduction results-reproduction

# Large and damaged instance files, for a quarter of an hour. `make fuzz ARGS="--seconds 60 --seed 2"` is shorter.
.PHONY: fuzz
fuzz: .venv/installed
	PYTHONPATH=tests/support $(BIN)/python tests/formats/fuzz.py $(ARGS)
