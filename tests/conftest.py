import os
import re
from collections import Counter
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

LACKING = re.compile(
    "could not import|cannot be loaded|needs |has no test package|PERSIST_TEST_DATA"
)


def pytest_report_header():
    return f"persist: {'compiled' if persist.COMPILED else 'interpreted'}"


def pytest_itemcollected(item):
    """Let `-m stateful` choose the state machines, whichever way a test runs one."""
    function = item.function
    if function.__name__ == "runTest" or "run_state_machine_as_test" in function.__code__.co_names:
        item.add_marker("stateful")


def pytest_terminal_summary(terminalreporter):
    """Sum up the skips. Most belong to the other build, so name those that the user can mend."""
    reasons = Counter(report.longrepr[2] for report in terminalreporter.stats.get("skipped", []))
    lacking = {reason: count for reason, count in reasons.items() if LACKING.search(reason)}
    for reason, count in sorted(lacking.items()):
        terminalreporter.line(f"{count} skipped: {reason.removeprefix('Skipped: ')}")
    if others := reasons.total() - sum(lacking.values()):
        terminalreporter.line(f"{others} skipped as they do not apply here; -rs lists them")


@pytest.fixture(scope="session")
def test_data():
    folder = os.environ.get("PERSIST_TEST_DATA")
    if not folder:
        pytest.skip("PERSIST_TEST_DATA does not name the folder of public test data")
    return Path(folder)
