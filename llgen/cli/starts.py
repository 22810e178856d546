"""The `--start` option of the commands that read or make sentences."""

import click

from llgen.api import Grammar
from llgen.cli.arguments import Decorator

start_option: Decorator = click.option(
    "--start", metavar="RULE", help="The rule to start from, one of %start."
)


def chosen_start(grammar: Grammar, start: str | None) -> str:
    starts = grammar._model.starts
    if start is not None and start not in starts:
        raise click.BadParameter(
            f"{start} is not a start rule. A %start line in the grammar can add it to: "
            + ", ".join(starts),
            param_hint="--start",
        )
    return start or starts[0]
