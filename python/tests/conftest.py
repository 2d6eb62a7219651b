import subprocess
import sys

import pytest


@pytest.fixture
def command():
    """Runs the command that comes with the package, and gives what it prints."""

    def run(*words):
        done = subprocess.run([sys.executable, "-m", "ternsat", *map(str, words)], capture_output=True, text=True)
        assert done.returncode in (0, 10, 20, 30), done.stderr
        return done.stdout

    return run
