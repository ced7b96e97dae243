"""Run code in a new interpreter, where a crash fails one test and not the run."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path


def run_python(code, *arguments, **environment):
    """Return what `code` prints; fail if it exits with an error."""
    result = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)],
        capture_output=True,
        text=True,
        env=os.environ | environment,
        cwd=Path(__file__).parents[2],
        timeout=300,
    )
    assert result.returncode == 0, f"exit status {result.returncode}\n{result.stderr}"
    return result.stdout
