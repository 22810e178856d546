"""The reader of `.g4` files. What ANTLR does by itself becomes directives."""

from llgen.grammar.codes import Code
from llgen.grammar.source import Source
from llgen.notations.antlr.lexer_rules import LexerRules
from llgen.notations.antlr.linking import Loader, linked
from llgen.notations.antlr.parser_rules import ParserRules
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.antlr.target_code import check_target_code
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.syntax import Directive, Draft, Statement, Symbol

_HABITS = ("%ordered", "%antlr_order", "%antlr_precedence")


def read(source: Source, load: Loader) -> Draft:
    faults = Faults()
    parser, lexer = linked(source, load, faults)
    check_target_code(parser, lexer, faults)
    written = [rule for rule in parser.rules if not is_token_name(rule.name.text)]
    if not written:
        advice = "the name of a parser rule begins with a small letter"
        faults.stop(Code.SYNTAX, "the grammar has no parser rules", parser.name, advice)
    tokens = LexerRules(lexer, len(written), faults)
    for name in (*lexer.tokens, *parser.tokens):
        tokens.declare(name.text, name)
    rules = ParserRules(written, tokens, parser is lexer, faults)
    statements: list[Statement] = [*rules.definitions()]
    statements += tokens.apart_from({each.pattern for each in rules.literals.values()})
    # Every lexer rule takes its text, whether a parser rule wants it or not.
    scanned = (r.name for r in lexer.rules if not r.is_fragment)
    named = (name for name in scanned if is_token_name(name.text))
    reserved: tuple[Symbol, ...] = (*rules.literals.values(), *named)
    statements += [Directive("%reserved", reserved, parser.name)] * bool(reserved)
    statements.append(Directive("%start", tuple(rules.starts()), parser.name))
    statements += (Directive(word, (), parser.name) for word in _HABITS)
    faults.stop_on_errors()
    return Draft(
        source, tuple(statements), faults.diagnostics, prefers_explicit_end=True
    )
