"""From an LL(1) grammar to the text of its plain parser."""

import functools

import jinja2

from llgen import pipeline
from llgen.codegen.formatting import format_code
from llgen.codegen.literals import string
from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, GrammarError, error, has_errors
from llgen.grammar.graphs import bits
from llgen.grammar.model import Grammar
from llgen.lexing.plan import Scanner
from llgen.options import Options
from llgen.plain.functions import Functions
from llgen.plain.refusals import for_plain, unsupported
from llgen.resources import templates
from llgen.semantics.recipes import Product


def plain_parser(
    grammar: Grammar, header: str, *, formatted: bool
) -> tuple[str, tuple[Diagnostic, ...]]:
    """The source, and the diagnostics of the grammar. Raises GrammarError."""
    build = pipeline.build(grammar, Options(strict=True), notes=False)
    found = (
        *map(for_plain, build.report.diagnostics),
        *unsupported(grammar, build.scanner),
    )
    if has_errors(found):
        raise GrammarError(each for each in found if each.severity != "note")
    source = _template().render(plan=_plan(build), header=header.rstrip("\n"))
    try:
        compile(source, "<plain parser>", "exec", dont_inherit=True)
        return format_code(source) if formatted else source, found
    except (SyntaxError, RecursionError, MemoryError):
        message = "a rule has more nested loops or choices than one function can hold"
        advice = "move an inner part into a rule of its own, or leave out --plain"
        fault = error(Code.LIMIT, message, grammar.rules[0].span, advice)
        raise GrammarError([fault]) from None


def _plan(build: pipeline.Build) -> dict[str, object]:
    """What the template lays out. Every string in it is Python source."""
    facts, scanner = build.facts, build.scanner
    grammar = facts.grammar
    writer = Functions(grammar, facts.sets, scanner.vocabulary, facts.meaning)
    functions = writer.all()
    results = {functions[start].returns for start in grammar.starts}
    if writer.child in results:
        results.discard("Node")
    recipes = facts.meaning.recipes.values()
    return {
        "patterns": _patterns(scanner),
        "has_atomic_groups": bool(scanner.atomic_tokens),
        "overlaps": _overlaps(scanner),
        "child": writer.child,
        "collapses": any(recipe.product is Product.NODE_OR_CHILD for recipe in recipes),
        "functions": list(functions.values()),
        "starts": {string(start): functions[start].name for start in grammar.starts},
        "returns": " | ".join(sorted(results)),
        "keeps_line_ends": scanner.line_ends.keeps_pairs,
    }


def _patterns(scanner: Scanner) -> list[tuple[str, str]]:
    """In the order that resolves ties."""
    names = scanner.vocabulary.names
    return [
        (
            "None" if pattern.token.ignored else string(names[pattern.kind]),
            _raw(pattern.source),
        )
        for pattern in scanner.patterns
    ]


def _overlaps(scanner: Scanner) -> dict[str, str]:
    vocabulary = scanner.vocabulary
    takes = {
        terminal: [vocabulary.names[kind] for kind in bits(mask)]
        for terminal, mask in vocabulary.masks.items()
    }
    return {
        string(terminal): f"[{', '.join(map(string, kinds))}]"
        for terminal, kinds in takes.items()
        if kinds != [terminal]
    }


def _raw(pattern: str) -> str:
    """A raw string, where that saves doubling the backslashes."""
    quote = next((each for each in "\"'" if each not in pattern), None)
    if quote and "\\" in pattern and pattern.isprintable():
        return f"r{quote}{pattern}{quote}"
    return string(pattern)


@functools.cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates()),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("plain.py.jinja")
