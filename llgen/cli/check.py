"""`llgen check`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from llgen.cli import terminal
from llgen.cli.options import arguments
from llgen.cli.options.settings import settings_options
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError
from llgen.grammar.excerpts import visible
from llgen.grammar.wording import closest, reading_note
from llgen.options import Options, Settings

if TYPE_CHECKING:
    from llgen.pipeline import Build, Report


@click.command()
@click.argument("grammar", type=arguments.FILE)
@arguments.json_option
@arguments.notation_option
@arguments.encoding_option
@settings_options
@arguments.lookahead_option()
@arguments.strict_option
@click.option(
    "--explain",
    metavar="RULE",
    help="Show what was tried for each choice of this rule, and why it was passed over.",
)
def command(
    grammar: str,
    as_json: bool,
    notation: str | None,
    encoding: str | None,
    settings: Settings,
    k: int | None,
    strict: bool,
    explain: str | None,
) -> None:
    """Say whether a grammar is LL(1), and explain each conflict.

    A conflict that llgen resolves gets a one-line note. The exit status is 0 if
    `llgen generate` would succeed.

    \b
    Example:
      llgen check query.llg
      llgen check expression.bnf --strict --json
      llgen check query.llg --explain statement
    """
    from llgen import pipeline

    try:
        loaded = arguments.load(grammar, notation, encoding, settings)
        with terminal.progress(f"Checking {grammar}"):
            built = pipeline.build(loaded._model, Options(k, strict))
    except GrammarError as error:
        if not as_json:
            raise
        _write_json(notation, False, False, error.diagnostics)
        raise SystemExit(terminal.FAULT) from None

    report = built.report
    explanation = None if explain is None else _explanation(built, explain)
    if as_json:
        _write_json(
            report.notation, report.ll1, report.ok, report.diagnostics, explanation
        )
    else:
        if rules := loaded._model.as_read:
            lines = [*(f"  {rule}" for rule in rules), reading_note(loaded._model)]
            terminal.write("\n".join(map(visible, lines)))
        terminal.report(report.diagnostics)
        if explanation:
            terminal.write("\n".join(map(visible, explanation)))
        verdict = "can be generated" if report.ok else "cannot be generated"
        terminal.write(
            f"{loaded._model.source.name}: read as {report.notation}; "
            f"{_class_as_written(report)}a parser {verdict}{_tally(report.diagnostics)}"
        )
    raise SystemExit(0 if report.ok else terminal.FAULT)


def _class_as_written(report: "Report") -> str:
    """Nothing where a rule is missing, since the class depends on what that rule says."""
    errors = {each.code for each in report.diagnostics if each.severity == "error"}
    if Code.UNDEFINED in errors:
        return ""
    return f"{'LL(1)' if report.ll1 else 'not LL(1)'} as written; "


def _explanation(built: "Build", name: str) -> list[str]:
    """For the rule of this name, with its copies or, for a template, its instances."""
    from llgen.explanations.strategy_report import strategy_report

    rules = built.facts.grammar.rules
    names = name, name.removeprefix("<").removesuffix(">")
    named = [rule for rule in rules if rule.written_name in names or rule.kind in names]
    if not named:
        near = closest(names[1], (rule.kind for rule in rules))
        advice = f"; did you mean {near}?" if near else ""
        raise click.UsageError(
            visible(f"--explain: the grammar has no rule {name}{advice}")
        )
    if built.program is None:
        return ["no choice was decided, because of the errors"]
    return list(strategy_report(built.facts, built.program, named))


def _tally(diagnostics: Sequence[Diagnostic]) -> str:
    counts = [
        f"{count} {severity}{'s' if count > 1 else ''}"
        for severity in ("error", "warning", "note")
        if (count := sum(found.severity == severity for found in diagnostics))
    ]
    return f" ({', '.join(counts)})" if counts else ""


def _write_json(
    notation: str | None,
    ll1: bool,
    ok: bool,
    diagnostics: Sequence[Diagnostic],
    explanation: list[str] | None = None,
) -> None:
    listed = [
        {
            "severity": found.severity,
            "code": found.code,
            "message": found.message,
            "file": found.span.source.name,
            "line": found.line,
            "column": found.column,
            "example": found.example,
            "notes": found.notes,
            "help": found.help,
        }
        for found in diagnostics
    ]
    report = {"notation": notation, "ll1": ll1, "ok": ok, "diagnostics": listed}
    terminal.write_json(report | ({"explanation": explanation} if explanation else {}))
