import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, and without deadlines: a first example may wait for the compiler.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")

if os.environ.get("FLOWSHOP_DATA"):
    os.environ["FLOWSHOP_DATA"] = str(Path(os.environ["FLOWSHOP_DATA"]).absolute())


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("FLOWSHOP_DATA")
    if not folder or not Path(folder, "taillard").is_dir():
        pytest.skip("FLOWSHOP_DATA does not name a folder with the benchmark files")
    return Path(folder)
