"""The command line: arguments and printing. Each command has a module of its name."""

import gc

from llgen.cli.interrupts import QuietInterrupt

# The imports would set off some twenty collections, which show in a run with nothing to do.
_was_collecting = gc.isenabled()
gc.disable()
try:
    with QuietInterrupt():
        from llgen.cli.group import main
finally:
    if _was_collecting:
        gc.enable()

__all__ = ["main"]
