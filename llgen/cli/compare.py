"""`llgen compare`."""

import json
from collections.abc import Iterator

import click

from llgen.api import Grammar
from llgen.cli import terminal
from llgen.cli.options import arguments
from llgen.cli.options.arguments import Input
from llgen.comparison.differences import Kind
from llgen.comparison.reference import Unreadable
from llgen.comparison.runs import Case, Comparison, Tally
from llgen.options import Options
from llgen.project import generation, modules

_SHOWN = 300  # characters of a sampled text


@click.command()
@arguments.grammar_argument
@click.argument("files", metavar="[FILE]...", nargs=-1, type=arguments.FILE)
@click.option(
    "-n",
    "count",
    type=click.IntRange(0, 1_000_000),
    default=150,
    metavar="N",
    show_default=True,
    help="How many sampled sentences Lark is to accept.",
)
@click.option(
    "--seed",
    type=int,
    default=0,
    show_default=True,
    help="The same seed gives the same sentences.",
)
@arguments.input_encoding_option
def command(
    grammar: Grammar,
    files: tuple[str, ...],
    count: int,
    seed: int,
    input_encoding: str | None,
) -> None:
    """Say whether a .lark grammar gives what it gives in Lark.

    Both parse each FILE, from the first start rule, and sentences sampled from Lark's
    reading of the grammar. The exit status is 1 if they differ, unless it is only that
    llgen accepts sampled sentences which Lark refuses.

    \b
    Example:
      llgen compare query.lark examples/*.txt
      llgen compare query.lark --start expression --keep-all-tokens
    """
    reading, model = grammar._reading, grammar._model
    if model.notation not in ("lark", "llg"):
        message = (
            f"Lark cannot read {model.notation}; `llgen rewrite --to lark` converts it"
        )
        raise terminal.Failure(message, terminal.UNUSABLE)
    with terminal.progress("Generating both parsers"):
        code, warnings = generation.render(
            reading, Options(extras=("lark",)), for_file=False
        )
        try:
            comparison = Comparison(model, reading.settings)
        except Unreadable as fault:
            raise terminal.Failure(f"Lark refuses the grammar: {fault}") from None
        module = modules.import_parser(code, reading)
    terminal.report(warnings)
    if not comparison.is_lalr:
        terminal.warn("Lark's LALR mode refuses the grammar, so this is against Earley")
    try:
        inputs = [Input(path, None, input_encoding) for path in files]
        cases = [Case(i.read(module._decode), model.starts[0], i.name) for i in inputs]
    except module.ParseError as error:
        raise terminal.Failure(str(error), terminal.UNUSABLE) from None
    with terminal.progress("Comparing"):
        given = comparison.on_files(module, cases)
        sampled = comparison.on_samples(module, count, seed)
        timed = given.parsed or sampled.parsed
        speeds = comparison.speeds(module, timed) if timed else None

    for line in (*_report(given, "file"), *_report(sampled, "sampled sentence")):
        terminal.write(line)
    if speeds:
        terminal.write(
            f"speed on the {'files' if given.parsed else 'sentences'}: llgen is "
            f"{speeds[0]:.1f} times as fast as Lark, and {speeds[1]:.1f} times with to_lark"
        )
    if given.counts or sampled.counts.keys() - {Kind.ACCEPTED}:
        terminal.write("the parsers differ")
        raise SystemExit(terminal.FAULT)
    if not timed:
        raise terminal.Failure(
            "Lark accepts none of the texts, so no tree was compared"
        )
    terminal.write("on every text that Lark accepts, llgen builds the same tree")


def _report(tally: Tally, noun: str) -> Iterator[str]:
    if not tally.tried:
        return
    yield f"{tally.tried} {noun}{'s' * (tally.tried != 1)}: Lark accepts {tally.accepted}"
    for kind in filter(tally.first.__contains__, Kind):
        case, found = tally.first[kind]
        text = json.dumps(case.text[:_SHOWN], ensure_ascii=not case.text.isprintable())
        yield f"  {kind.value} in {tally.counts[kind]}, such as {case.name or text}"
        if found.path:
            yield f"    under: {' > '.join(found.path)}"
        yield f"    Lark:  {found.theirs}"
        yield f"    llgen: {found.ours}"
