"""A grammar with all that it imports, and with its lexer."""

from collections.abc import Callable
from dataclasses import replace

from llgen.grammar.codes import Code
from llgen.grammar.limits import MAX_NESTING
from llgen.grammar.source import Source, Span
from llgen.notations.antlr.files import File, Rule, read_file
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.reading.faults import Faults

# The file of a name, which is asked for at a place; or None, after reporting a fault.
Loader = Callable[[str, Span, Faults], Source | None]


def linked(source: Source, load: Loader, faults: Faults) -> tuple[File, File]:
    """The grammars that hold the parser's rules and the lexer's, which may be one."""
    parser = _with_imports(read_file(source, faults), load, faults)
    if parser.kind == "lexer":
        name = parser.name.text
        likely = name.removesuffix("Lexer") + "Parser.g4"
        message = f"{name} is a lexer grammar, so it has no rules for a parser"
        advice = f"name the parser's file, such as {likely}; its tokenVocab leads here"
        faults.stop(Code.UNSUPPORTED, message, parser.name, advice)
    wish = parser.settings.get("tokenVocab")
    if wish is None or any(is_token_name(rule.name.text) for rule in parser.rules):
        return parser, parser
    return parser, _with_imports(_loaded(wish, load, faults), load, faults)


def _loaded(wish: Span, load: Loader, faults: Faults) -> File:
    source = load(wish.text.strip("'") + ".g4", wish, faults)
    faults.stop_on_errors()
    assert source is not None
    return read_file(source, faults)


def _with_imports(top: File, load: Loader, faults: Faults) -> File:
    """Depth first, and of two rules of one name the first stands. Options do not come."""
    whole = replace(top, tokens=[], channels=[], code=[], token_labels=set())
    rules: dict[str, Rule] = {}
    seen = {top.name.text}

    def add(file: File, depth: int) -> None:
        if depth > MAX_NESTING:
            message = f"imports are nested more than {MAX_NESTING} deep"
            faults.stop(Code.LIMIT, message, file.name)
        whole.tokens += file.tokens
        whole.channels += file.channels
        whole.code += file.code
        whole.token_labels |= file.token_labels
        for rule in file.rules:
            first = rules.setdefault(rule.name.text, rule).name
            if first is not rule.name and first.span.source is rule.span.source:
                message = f"{first.text} is already defined, on line {first.span.line}"
                advice = 'join the two definitions with "|", or rename one'
                faults.error(Code.DUPLICATE, message, rule.name.span, advice)
        for wish in file.imports:
            if wish.text not in seen:
                seen.add(wish.text)
                add(_loaded(wish, load, faults), depth + 1)

    add(top, 0)
    return replace(whole, rules=list(rules.values()))
