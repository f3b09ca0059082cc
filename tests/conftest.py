import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from flowshop.common.system import collect_garbage_seldom

collect_garbage_seldom()

# Seeded, and without deadlines: a first example may wait for the compiler.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")

# A test sees the benchmark files only if it asks for them, so that one which forgets to fails on every computer.
_DATA = os.environ.pop("FLOWSHOP_DATA", "") or os.environ.get("FLOWSHOP_TEST_DATA", "")
os.environ["FLOWSHOP_TEST_DATA"] = _DATA = _DATA and str(Path(_DATA).absolute())  # For pytest-xdist's workers.


@pytest.fixture(scope="session")
def data_folder():
    """Where the benchmark files lie. The product does not find them there."""
    if not _DATA or not Path(_DATA, "taillard").is_dir():
        pytest.skip("FLOWSHOP_DATA does not name a folder with the benchmark files")
    return Path(_DATA)


@pytest.fixture
def data(data_folder, monkeypatch):
    """Lets the product find the benchmark files during one test."""
    monkeypatch.setenv("FLOWSHOP_DATA", str(data_folder))
    return data_folder
