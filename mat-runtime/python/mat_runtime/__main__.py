"""The `mat` command."""

import signal
import sys

from . import _core


def main() -> int:
    # Python's handler would only set a flag, and would keep the command from installing its own.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run_command(["mat", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
