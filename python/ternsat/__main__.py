"""The `ternsat` command, which `pip` puts on the PATH. `python -m ternsat` runs it too."""

import os
import signal
import sys

from . import _core


def main() -> int:
    """Runs the command with this process's arguments, and returns its exit status."""
    # The command stops in good order by itself, and Python must not raise KeyboardInterrupt afterwards.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = os.path.abspath(sys.argv[0])
    is_script = __name__ != "__main__" and os.path.isfile(script) and os.access(script, os.X_OK)
    launcher = (script, []) if is_script else (sys.executable, ["-m", "ternsat"])
    return _core.command(sys.argv[1:], launcher, _core.__file__)


if __name__ == "__main__":
    sys.exit(main())
