"""Run `editor_cases.py`, which drives the editor's window, in a process of its own.

Qt starts threads and hooks imports, which would disturb the tests that fork or count modules.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent.parent


def python(*arguments):
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600
    )


@pytest.fixture(scope="module", autouse=True)
def qt():
    result = python("-c", "from PySide6 import QtTest, QtWidgets; QtWidgets.QApplication()")
    if result.returncode != 0:
        reason = f"PySide6 cannot be loaded: {result.stderr.strip().splitlines()[-1:]}"
        if os.environ.get("PERSIST_TEST_EXAMPLES") == "1":
            pytest.fail(reason)
        pytest.skip(reason)


def test_the_window(tmp_path):
    cases = Path(__file__).with_name("editor_cases.py")
    result = python("-m", "pytest", "-q", "-p", "no:cacheprovider", f"--basetemp={tmp_path}", cases)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("command", [["-m", "examples.editor"], ["examples/editor"]])
def test_both_commands_open_their_file(tmp_path, command):
    path = tmp_path / "old.drawing"
    assert python("-m", "examples.editor.version1", path).returncode == 0
    script = """if True:
        import runpy, sys
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QApplication

        def close():
            for window in application.topLevelWidgets():
                if window.isVisible():
                    print(window.windowTitle())
                    window.close()

        *command, file = sys.argv[1:]
        sys.argv[1:] = [file]
        application = QApplication()
        QTimer.singleShot(0, close)
        run = runpy.run_module if command[0] == "-m" else runpy.run_path
        run(command[-1], run_name="__main__")
    """
    result = python("-W", "error", "-c", script, *command, path)
    assert (result.returncode, result.stdout) == (0, "old.drawing[*] - Editor\n"), result.stderr
    assert "a drawing to open" in python(*command, "--help").stdout


def test_version_1_replaces_no_file(tmp_path):
    path = tmp_path / "notes"
    path.write_text("mine")
    result = python("-m", "examples.editor.version1", path)
    assert (result.returncode, result.stderr) == (1, "That file exists already.\n")
    assert path.read_text() == "mine"


def test_the_screenshot_can_be_remade(tmp_path):
    result = python("-W", "error", "-m", "examples.editor.screenshot", tmp_path / "editor.png")
    assert result.returncode == 0, result.stderr
    assert "Traceback" not in result.stderr
    assert (tmp_path / "editor.png").read_bytes().startswith(b"\x89PNG")
