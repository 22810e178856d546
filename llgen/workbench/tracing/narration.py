"""A trace in words: as sheets and as JSON."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from llgen.analysis.productions import Production
from llgen.grammar.model import Grammar
from llgen.grammar.source import Source, Span
from llgen.grammar.vocabulary import BAD_KIND
from llgen.workbench.pictures import token_label
from llgen.workbench.recognizers import Recognizer
from llgen.workbench.study import taken_as_empty
from llgen.workbench.tables.sheets import Sheet, Table, shortened
from llgen.workbench.tracing.traces import Lexeme, Step, Trace

# Whole stacks and inputs at every step would make the output quadratic.
_SHOWN = 12
_SHOWN_IN_JSON = 100


def action(trace: Trace, step: Step) -> str:
    top, found = step.stack.top, _found(trace.tokens[step.position])
    if step.production is not None:
        verb = "expand" if step.move == "expand" else "back up and try"
        return f"{verb} {step.production.number}: {step.production}"
    match step.move:
        case "match":
            return f"match {top}"
        case "accept":
            return "accept"
        case _ if top in trace.bnf.rules:
            ahead = map(_found, trace.tokens[step.position : step.position + step.seen])
            return f"{step.move}: no production of {top} fits {' '.join(ahead)}"
        case _:
            return f"{step.move}: {top} does not match {found}"


def outcome(trace: Trace) -> str:
    """How the trace ends, without the place."""
    if trace.cut_short:
        return f"stopped at the limit of {len(trace.steps):,} steps"
    if trace.rejection is None:
        return "accepted"
    found = _found(trace.tokens[trace.rejection.position])
    if not trace.rejection.expected:
        return f"unexpected {found}"
    *others, last = trace.rejection.expected
    return f"expected {', '.join(others)}{' or ' * bool(others)}{last}, found {found}"


def caveats(grammar: Grammar, reader: Recognizer) -> Iterator[str]:
    """Where a trace can part from what the generated parser does."""
    if parts := taken_as_empty(grammar) + ["precedence"] * bool(grammar.levels):
        yield f"the trace takes no account of {' or '.join(parts)} in the rules"
    if grammar.contextual and not reader.parses:
        yield "the grammar gives no parser, so the text was scanned without context"


def error_span(trace: Trace, source: Source) -> Span | None:
    if trace.rejection is None:
        return None
    token = trace.tokens[trace.rejection.position]
    return Span(source, token.offset, token.offset + len(token.text))


def trace_sheets(
    trace: Trace, *, rightmost: bool = False, shown: int = _SHOWN
) -> list[Sheet]:
    """The steps, then the derivations. A cell has up to `shown` symbols in a row."""
    rows = [
        [
            str(number),
            _first_few(step.stack, step.stack.depth, shown),
            _input_text(trace, step, shown),
            action(trace, step),
        ]
        for number, step in enumerate(trace.steps, 1)
    ]
    steps = Table(["step", "stack (top first)", "input", "action"], rows)
    sheets = [Sheet("steps", "Steps", steps)]
    title = "Leftmost derivation" + ("" if trace.accepted else ", as far as it got")
    derivations = [(title, trace.derivation, 1)]
    if rightmost and trace.accepted:
        derivations.append(("Rightmost derivation", trace.rightmost_derivation, -1))
    for title, productions, direction in derivations:
        forms = list(_forms(trace, productions, direction, shown))
        sheets.append(
            Sheet("derivation", title, Table(["by", "sentential form"], forms))
        )
    return sheets


def trace_json(
    trace: Trace, source: Source, *, rightmost: bool = False
) -> dict[str, Any]:
    names = [token.name for token in trace.tokens]
    error = None
    if trace.rejection and (span := error_span(trace, source)):
        found = trace.tokens[trace.rejection.position]
        error = {
            "message": outcome(trace),
            "offset": span.start,
            "line": span.line,
            "column": span.column,
            "found": found.name[:1] if found.kind == BAD_KIND else found.name,
            "expected": list(trace.rejection.expected),
        }
    derivations: dict[str, object] = {
        "derivation": [p.number for p in trace.derivation]
    }
    if rightmost:
        derivations["rightmost"] = (
            [p.number for p in trace.rightmost_derivation] if trace.accepted else None
        )
    return {
        "accepted": trace.accepted,
        **derivations,
        "steps": [
            {
                "stack": list(islice(step.stack, _SHOWN_IN_JSON)),
                "input": names[step.position : step.position + _SHOWN_IN_JSON],
                "position": step.position,
                "move": step.move,
                "production": step.production and step.production.number,
                "action": action(trace, step),
            }
            for step in trace.steps
        ],
        "error": error,
        "cut_short": trace.cut_short,
    }


def _forms(
    trace: Trace, productions: Iterable[Production], direction: int, shown: int
) -> Iterator[list[str]]:
    """A `direction` of 1 expands the leftmost nonterminal, and -1 the rightmost."""
    yield ["", trace.start]
    passed: list[str] = []
    ahead = [trace.start]  # the nearest last
    for production in productions:
        while ahead[-1] not in trace.bnf.rules:
            passed.append(ahead.pop())
        ahead[-1:] = production.body[::-direction]
        form = [
            *["…"] * (len(passed) > shown),
            *passed[-shown:],
            *ahead[: -shown - 1 : -1],
            *["…"] * (len(ahead) > shown),
        ]
        yield [str(production.number), " ".join(form[::direction]) or "ε"]


def _input_text(trace: Trace, step: Step, shown: int) -> str:
    names = (t.name for t in trace.tokens[step.position : step.position + shown])
    return _first_few(names, len(trace.tokens) - step.position, shown)


def _first_few(symbols: Iterable[str], count: int, shown: int) -> str:
    return " ".join(islice(symbols, shown)) + (" …" if count > shown else "")


def _found(token: Lexeme) -> str:
    if token.kind == BAD_KIND:
        return f"{shortened(token.text, 20)!r}, which is no token"
    return token_label(token.name, token.text)
