import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """Finds a file of outside data: skips if RUNUPSIM_DATA is unset, fails if it is absent."""
    root = os.environ.get("RUNUPSIM_DATA")
    if not root:
        pytest.skip("RUNUPSIM_DATA does not name the folder of outside data")

    def find(name):
        path = Path(root).resolve() / name
        assert path.exists(), f"{path} is missing from RUNUPSIM_DATA"
        return path

    return find
