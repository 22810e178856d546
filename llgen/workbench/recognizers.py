"""A grammar's real scanner and parser, built without any of its Python code."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from types import ModuleType

from llgen import pipeline
from llgen.grammar.diagnostics import GrammarError
from llgen.grammar.model import (
    Alternative,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Origin,
    Rule,
    Sequence,
    Terminal,
    walk_rules,
    with_parts,
)
from llgen.grammar.patterns import Text
from llgen.grammar.vocabulary import BAD_KIND, Vocabulary
from llgen.notations.decoding import decode
from llgen.options import Options
from llgen.project.modules import import_source
from llgen.workbench.tracing.traces import Lexeme, end_of_input

_TOKENS_PAST_BAD_TEXT = 100
_WORD = re.compile(r"\d{1,20}\.\d{1,20}|\w{1,40}")


@dataclass(frozen=True)
class Recognizer:
    """`module` parses the grammar if it `parses`; otherwise only its scanner is of use."""

    module: ModuleType
    parses: bool

    def decode(self, data: bytes, name: str, encoding: str | None) -> str:
        """A file's text as `parse_file` reads it, or GrammarError."""
        try:
            return str(self.module._decode(data, name, encoding))
        except self.module.ParseError:
            return decode(data, name, encoding)

    def scan(self, text: str, start: str, vocabulary: Vocabulary) -> list[Lexeme]:
        """The tokens, and then the end of input.

        No parse gets past bad text, so only as many tokens follow it as a trace shows.
        """
        scanner = self.module._SCANNER
        kinds = {name: kind for kind, name in enumerate(vocabulary.names)}
        tokens: list[Lexeme] = []
        offset, room = 0, _TOKENS_PAST_BAD_TEXT
        while offset < len(text) or not offset:
            source = scanner.scan(text[offset:], None, start)
            for index in range(source.count):
                kind = kinds.get(scanner.lexer.names[source.kinds[index]], BAD_KIND)
                found = source.texts[index]
                name = found if kind == BAD_KIND else vocabulary.names[kind]
                tokens.append(Lexeme(kind, name, found, offset + source.start(index)))
            room -= source.count if offset else 0
            if not source.count or tokens[-1].kind != BAD_KIND or room < 0:
                break
            bad = tokens[-1]
            if word := _WORD.match(text, bad.offset):
                tokens[-1] = bad = bad._replace(name=word[0], text=word[0])
            offset = bad.offset + max(len(bad.text), 1)
        return [*tokens, end_of_input(len(text))]

    def accepts(self, text: str, start: str) -> bool:
        try:
            self.module.parse(text, start=start)
        except self.module.ParseError:
            return False
        return True


def recognizer(grammar: Grammar, k: int | None, *, parser: bool = True) -> Recognizer:
    """Without `parser`, none is tried. Raises GrammarError only if tokens are at fault."""
    bare = bare_grammar(grammar)
    if parser:
        with suppress(GrammarError):
            return Recognizer(_module(bare, k), parses=True)
    return Recognizer(_module(_scanner_only(bare), k), parses=False)


def bare_grammar(grammar: Grammar) -> Grammar:
    """The grammar with no code, and with a pattern for every token."""
    return _spelled_out(without_code(grammar))


def has_conditions(grammar: Grammar) -> bool:
    parts = walk_rules(grammar.rules, predicates=True)
    return any(isinstance(part, Condition) for part in parts)


def without_code(grammar: Grammar) -> Grammar:
    """The grammar with plain nodes in place of actions and classes, and no `&{ }`."""

    def plain(alternative: Alternative) -> Alternative:
        alias = None if alternative.class_name else alternative.alias
        body = _plain_sequence(alternative.body)
        return replace(alternative, body=body, alias=alias, action=None, effect=None)

    rules = tuple(
        replace(rule, alternatives=tuple(map(plain, rule.alternatives)), type=None)
        for rule in grammar.rules
    )
    return replace(grammar, rules=rules, preamble=(), diagnostics=())


def _plain_sequence(sequence: Sequence) -> Sequence:
    items = (_plain(i) for i in sequence.items if not isinstance(i, Condition))
    return Sequence(tuple(items), sequence.span)


def _plain(expression: Expression) -> Expression:
    match expression:
        case Sequence():
            return _plain_sequence(expression)
        case Label(item=item):
            return _plain(item)
        case Lookahead(body):
            return replace(expression, body=_plain(body))
        case Condition(span=span):
            return Sequence((), span)
    return with_parts(expression, _plain)


def _spelled_out(grammar: Grammar) -> Grammar:
    """Each token without a pattern matches its own name."""
    names = set(grammar.patternless)
    tokens = tuple(
        replace(t, pattern=Text(t.name), origin=Origin.NAMED) if t.name in names else t
        for t in grammar.tokens
    )
    return replace(grammar, tokens=tokens)


def _scanner_only(grammar: Grammar) -> Grammar:
    """A grammar with the same scanner and no conflict: each start reads all the tokens."""

    def rule(start: Rule) -> Rule:
        span = start.span
        uses = tuple(Terminal(t.name, span) for t in grammar.tokens if not t.ignored)
        return Rule(start.name, (Alternative(Sequence(uses, span), span),), span, "")

    rules = tuple(rule(grammar.rule[name]) for name in grammar.starts)
    return replace(grammar, rules=rules, levels=(), contextual=False)


def _module(grammar: Grammar, k: int | None) -> ModuleType:
    built = pipeline.build(grammar, Options(k), notes=False)
    return import_source(pipeline.render(built, "", formatted=False), "workbench")
