"""`llgen analyze`."""

import click

from llgen.api import Grammar
from llgen.cli import terminal
from llgen.cli.columns import format_option, print_sheets
from llgen.cli.options import arguments
from llgen.options import DEFAULT_LOOKAHEAD
from llgen.workbench import analysis
from llgen.workbench.study import Study, inspect
from llgen.workbench.tables import board
from llgen.workbench.tables.sheets import Sheet

epsilon_option: arguments.Decorator = click.option(
    "--epsilon", is_flag=True, help="Write ε into FIRST of a nullable rule."
)


@click.command()
@arguments.grammar_argument
@arguments.lookahead_option(str(DEFAULT_LOOKAHEAD))
@click.option(
    "--steps",
    is_flag=True,
    help="Add the twelve-step relational method and the pushdown machine.",
)
@epsilon_option
@format_option
@click.option(
    "--only",
    type=click.Choice(board.PARTS),
    multiple=True,
    help="Print just this part. May be repeated.",
)
@arguments.json_option
def command(
    grammar: Grammar,
    k: int | None,
    steps: bool,
    epsilon: bool,
    layout: str | None,
    only: tuple[str, ...],
    as_json: bool,
) -> None:
    """Show nullable, FIRST, FOLLOW, PREDICT, the table and the class.

    All describe the grammar as written. Where one token is not enough, FIRST_k,
    FOLLOW_k and the k-token table are shown too.

    \b
    Example:
      llgen analyze expression.bnf --steps
      llgen analyze expression.bnf --only rounds --epsilon
      llgen analyze expression.bnf --only table --format latex
    """
    if as_json and (layout or only):
        raise click.UsageError("--json cannot be combined with --format or --only.")
    terminal.report(inspect(grammar._model))
    study = Study(grammar._model, k, epsilon)
    if as_json:
        with terminal.progress("Analysing"):
            fields = analysis.as_json(study, with_steps=steps)
        terminal.write_json(fields)
        return
    parts = (only or board.USUAL_PARTS) + (("steps", "machine") if steps else ())
    with terminal.progress("Analysing"):
        sheets = board.sheets(study, parts, exact_k=bool(only))
    if not sheets:
        note = "Nothing to show for this grammar without a larger -k."
        sheets = [Sheet("lookahead", "More lookahead", note=note)]
    print_sheets(sheets, layout)
