"""The command line: arguments and printing. Each command has a module of its name."""

from llgen.cli.group import main

__all__ = ["main"]
