"""`llgen trace`."""

import click

from llgen.api import Grammar
from llgen.cli import terminal
from llgen.cli.columns import format_option, print_sheets
from llgen.cli.options import arguments
from llgen.cli.options.arguments import Input
from llgen.cli.options.starts import chosen_start, start_option
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import error
from llgen.grammar.model import Grammar as Model
from llgen.grammar.source import Source
from llgen.options import DEFAULT_LOOKAHEAD
from llgen.workbench.input_advice import input_advice
from llgen.workbench.recognizers import recognizer
from llgen.workbench.study import Study, inspect
from llgen.workbench.tracing import narration
from llgen.workbench.tracing.pushdown import (
    require_ll,
    require_no_left_recursion,
    run_backtracking,
    run_table,
)
from llgen.workbench.tracing.traces import Trace, Untraceable

_METHODS = {
    "table": (require_ll, run_table, 1_000_000),
    "backtrack": (require_no_left_recursion, run_backtracking, 10_000),
}


@click.command()
@arguments.grammar_argument
@arguments.input_argument
@click.option(
    "--method",
    type=click.Choice(list(_METHODS)),
    default="table",
    show_default=True,
    help="The LL(k) table, or recursive descent that tries each alternative in order.",
)
@click.option(
    "--max-steps",
    type=click.IntRange(min=1),
    metavar="N",
    help="Stop after N steps.  [default: 1000000 for table, 10000 for backtrack]",
)
@click.option("--rightmost", is_flag=True, help="Add the rightmost derivation.")
@format_option
@start_option
@arguments.lookahead_option(str(DEFAULT_LOOKAHEAD))
@arguments.json_option
def command(
    grammar: Grammar,
    source: Input,
    method: str,
    max_steps: int | None,
    rightmost: bool,
    layout: str | None,
    start: str | None,
    k: int | None,
    as_json: bool,
) -> None:
    """Show a parse step by step: the stack, the input left and the action.

    The input is FILE, --text, or else standard input. The exit status is 1 unless it
    is accepted.

    \b
    Example:
      llgen trace expression.bnf --text "id + id * id"
      llgen trace palindromes.bnf --text "a b b a" --method backtrack
    """
    if as_json and layout:
        raise click.UsageError("--json cannot be combined with --format.")
    model, start = grammar._model, chosen_start(grammar, start)
    terminal.report(inspect(model))
    require, run, limit = _METHODS[method]
    study = Study(model, k)
    try:
        require(study)
        reader = recognizer(model, k, parser=model.contextual)
        text = Source(source.name, source.read(reader.decode))
        with terminal.progress("Tracing"):
            tokens = reader.scan(text.text, start, study.table.vocabulary)
            trace = run(study, start, tokens, max_steps or limit)
    except Untraceable as reason:
        way_out = "A larger -k may do, and --method backtrack needs no table."
        if study.fault:
            way_out = "--method backtrack needs no table."
        if study.table.left_recursion:
            way_out = "`llgen rewrite` prints the grammar without left recursion."
        raise terminal.Failure(f"{reason} {way_out}") from None
    for caveat in narration.caveats(model, reader):
        terminal.warn(caveat)
    if as_json:
        terminal.write_json(narration.trace_json(trace, text, rightmost=rightmost))
    else:
        print_sheets(narration.trace_sheets(trace, rightmost=rightmost), layout)
    _conclude(trace, text, model)


def _conclude(trace: Trace, text: Source, model: Model) -> None:
    outcome = narration.outcome(trace)
    if trace.cut_short:
        raise terminal.Failure(f"{outcome}; --max-steps raises it")
    if trace.rejection and (span := narration.error_span(trace, text)):
        advice = input_advice(model, text.text, span.start, trace.rejection.expected)
        terminal.report([error(Code.SYNTAX, outcome, span, advice)])
        raise SystemExit(terminal.FAULT)
