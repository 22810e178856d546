"""`llgen sample`."""

import click

from llgen.analysis.productions import MAX_LENGTH
from llgen.api import Grammar
from llgen.cli import terminal
from llgen.cli.options import arguments
from llgen.cli.options.starts import chosen_start, start_option
from llgen.workbench.recognizers import recognizer
from llgen.workbench.samples import DEFAULT_SIZE, Sampler
from llgen.workbench.study import Study, inspect
from llgen.workbench.tables.sheets import shown

_MOST_SAMPLES = 1_000_000


@click.command()
@arguments.grammar_argument
@click.option(
    "-n",
    "count",
    type=click.IntRange(1, _MOST_SAMPLES),
    default=10,
    metavar="N",
    show_default=True,
    help="How many sentences.",
)
@click.option(
    "--seed",
    type=int,
    default=0,
    show_default=True,
    help="The same seed gives the same sentences.",
)
@click.option(
    "--size",
    type=click.IntRange(0, MAX_LENGTH),
    default=DEFAULT_SIZE,
    metavar="N",
    show_default=True,
    help="The most tokens in a random sentence.",
)
@click.option(
    "--shortest", is_flag=True, help="List the shortest sentences, not random ones."
)
@start_option
@arguments.lookahead_option()
@arguments.json_option
def command(
    grammar: Grammar,
    count: int,
    seed: int,
    size: int,
    shortest: bool,
    start: str | None,
    k: int | None,
    as_json: bool,
) -> None:
    """Print sentences of the grammar's language.

    Each is real text that the generated parser accepts. If any has several lines, a
    line of dashes separates them; --json gives the exact texts.

    \b
    Example:
      llgen sample json.llg -n 5 --seed 7
      llgen sample expression.bnf --shortest
    """
    model, start = grammar._model, chosen_start(grammar, start)
    terminal.report(inspect(model))
    with terminal.progress("Sampling"):
        sampler = Sampler(Study(model, k), recognizer(model, k), start)
        texts = (
            sampler.shortest(count)
            if shortest
            else sampler.at_random(count, seed, size)
        )
    for caveat in sampler.caveats():
        terminal.warn(caveat)
    if not texts:
        raise terminal.Failure(
            "found no sentence whose text reads back. Tokens may run together or hide "
            "each other: see what `llgen check` says, and whether an %ignore is missing"
        )
    if as_json:
        terminal.write_json(texts)
        return
    separator = "\n----\n" if any("\n" in text for text in texts) else "\n"
    output = separator.join(texts)
    if terminal.width() is None:
        terminal.write_document(output + "\n")
    else:
        terminal.write("\n".join(map(shown, output.split("\n"))))
