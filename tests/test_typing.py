import subprocess
import sys
from pathlib import Path

USAGE = Path(__file__).parent.parent / "typings" / "usage"


def test_typed_usage_against_the_installed_package(tmp_path):
    """Wrong uses carry a `type: ignore`, which strict mode reports when it is not needed."""
    cases = sorted(USAGE.glob("*.py"))
    command = [sys.executable, "-m", "mypy", "--strict", *cases]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert f"no issues found in {len(cases)} source files" in result.stdout, result.stdout
