"""The command line: arguments and printing. Each command has a module of its name."""

import atexit
import gc

# A run is short, and keeps most of what it makes, from its imports on.
gc.set_threshold(1_000_000)
atexit.register(gc.freeze)  # or all of it would be searched and freed at exit

from llgen.cli.group import main  # noqa: E402

__all__ = ["main"]
