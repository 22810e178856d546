"""The `llgen` command, which loads a subcommand only when it is asked for."""

import importlib
import os
import sys
from collections.abc import Sequence
from typing import Any

import click

from llgen.cli import terminal
from llgen.cli.interrupts import QuietInterrupt
from llgen.collector import tune_for_short_run
from llgen.grammar.diagnostics import GrammarError
from llgen.version import VERSION

COMMANDS = (
    "generate",
    "check",
    "parse",
    "analyze",
    "trace",
    "rewrite",
    "sample",
    "report",
    "compare",
)


class _Commands(click.Group):
    """Finds `llgen.cli.<name>.command`, and turns a user's error into an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"llgen.cli.{cmd_name}")
        command: click.Command = module.command
        command.name = cmd_name
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name = args[0]
        if not (name in COMMANDS or name.startswith("-") or ctx.resilient_parsing):
            ctx.fail(f"No such command {name!r}. {_suggestion(name)}".rstrip())
        return super().resolve_command(ctx, args)

    def main(self, args: Sequence[str] | None = None, *rest: Any, **named: Any) -> Any:
        with QuietInterrupt():
            tune_for_short_run()
            terminal.prepare()
            if args is None:
                args = self._expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
            return super().main(args, *rest, **named)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with QuietInterrupt():  # --help imports every command
            return super().parse_args(ctx, args)

    def _expanded(self, args: list[str]) -> list[str]:
        from llgen.cli.options.wildcards import expand_file_names

        command = self.get_command(click.Context(self), args[0]) if args else None
        return [args[0], *expand_file_names(command, args[1:])] if command else args

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with QuietInterrupt():  # or click would make it status 1
                return super().invoke(ctx)
        except GrammarError as error:
            terminal.report(error.diagnostics)
            ctx.exit(terminal.FAULT)


def _suggestion(name: str) -> str:
    import difflib

    if close := difflib.get_close_matches(name, COMMANDS, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"To make a parser: llgen generate {name}" if "." in name else ""


@click.group(
    "llgen", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(VERSION, "-V", "--version", message="llgen %(version)s")
def main() -> None:
    """Turn a grammar into a recursive-descent parser in one Python file.

    \b
    Example:
      llgen check query.llg
      llgen parse query.llg --text "a and not b"
      llgen generate query.llg -o query_parser.py

    Exit status: 0 for success, 1 if the grammar, the input or a stale file is at
    fault, 2 for wrong usage or a file that cannot be read or written.
    """
