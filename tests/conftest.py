import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import persist

# PERSIST_TEST_EFFORT=100 makes a long run, with new random inputs.
EFFORT = int(os.environ.get("PERSIST_TEST_EFFORT", "1"))
settings.register_profile(
    "persist",
    max_examples=40 * EFFORT,
    stateful_step_count=40,
    derandomize=EFFORT == 1,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("persist")


def pytest_report_header():
    return f"persist: {'compiled' if persist.COMPILED else 'interpreted'}"


@pytest.fixture(scope="session")
def test_data():
    folder = os.environ.get("PERSIST_TEST_DATA")
    if not folder:
        pytest.skip("PERSIST_TEST_DATA does not name the folder of public test data")
    return Path(folder)
