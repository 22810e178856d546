"""What each piece of a BNF rule is: a rule's name, a terminal or an operator."""

from collections.abc import Sequence, Set
from dataclasses import replace
from itertools import pairwise

from llgen.grammar.codes import Code
from llgen.grammar.model import END
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.notations.bnf.empty_strings import EMPTY, EMPTY_IF_ALONE
from llgen.notations.bnf.heads import BARS, QUOTES
from llgen.notations.bnf.layout import RoughRule
from llgen.notations.bnf.mixed.terminals import (
    KINDS,
    borrowed_terminal,
    with_open_ranges,
)
from llgen.notations.bnf.rows import (
    OPERATORS,
    POSTFIXES,
    is_bare,
    is_class,
    touch,
)
from llgen.notations.llg.directive_lines import special_name
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, describe_character
from llgen.notations.reading.literals import literal, quoted
from llgen.notations.reading.quoting import (
    ELLIPSES,
    angled_name,
    escaped_text,
    warn_of_hex_escape,
    with_ranges,
)
from llgen.notations.reading.syntax import (
    Definition,
    Import,
    Inline,
    Name,
    Statement,
)

_AS_TYPESET = str.maketrans("′’´`″−–∗", "''''\"--*")


def token_names(directives: Sequence[Statement]) -> set[str]:
    names = {each.name.text for each in directives if isinstance(each, Definition)}
    imports = (each for each in directives if isinstance(each, Import))
    return names | {alias.text for each in imports for _, alias in each.names}


def bare_heads(rules: list[RoughRule]) -> set[str]:
    return {spelled(r.head.text) for r in rules if not _is_angled(r.head.text)}


class Symbols:
    """Tells rules, terminals and operators apart, given the whole file.

    Where a grammar is `quoting` its literals and `ebnf` is left on, brackets and
    `* + ?` are operators.
    """

    def __init__(
        self,
        rules: list[RoughRule],
        tokens: Set[str],
        faults: Faults,
        *,
        quoting: bool,
        ebnf: bool,
    ) -> None:
        self._quoting = quoting
        self._operators = OPERATORS if quoting and ebnf else frozenset()
        self._faults = faults
        heads = [rule.head.text for rule in rules]
        self._bare_heads = bare_heads(rules)
        self._angled_heads = {spelled(head) for head in heads if _is_angled(head)}
        self._tokens = tokens
        used = (
            p.span.text for rule in rules for p in rule.pieces if p.kind == "angled"
        )
        # In `<if> ::= if <test>` the terminal needs a name other than the rule's.
        self._taken = {
            END,
            *self._angled_heads,
            *set(map(spelled, used)) - self._tokens,
        }
        self._bare = {p.span.text for r in rules for p in r.pieces if p.kind == "word"}
        self._bare -= self._bare_heads

    def renamed(self, directive: Statement) -> Statement:
        """In `<id> ::= id`, a `%token id` is about the terminal."""
        if isinstance(directive, Definition):
            name = directive.name
            if name.text in self._angled_heads and name.span.text in self._bare:
                return replace(directive, name=replace(name, text=quoted(name.text)))
        return directive

    def lexemes(self, rule: RoughRule) -> list[Lexeme]:
        head = Lexeme("NAME", rule.head, Name(spelled(rule.head.text), rule.head))
        body = [self._lexeme(piece) for piece in rule.pieces]
        body = with_ranges(with_open_ranges(body, dashes=self._quoting), self._faults)
        for index, lexeme in enumerate(body):
            before = body[index - 1] if index else None
            after = body[index + 1] if index + 1 < len(body) else None
            body[index] = self._in_context(before, lexeme, after, rule)
        # The lazy `x*?` of a regular expression matches the same texts as `x*`.
        lazy = {b for a, b in pairwise(body) if (a.kind, b.kind) == ("*", "?")}
        return [head, Lexeme("DEFINE", rule.arrow), *(x for x in body if x not in lazy)]

    def _lexeme(self, piece: Lexeme) -> Lexeme:
        span, text = piece.span, piece.span.text
        match piece.kind:
            case "bar" if text != "||":
                return Lexeme("|", span)
            case "prec":
                return Lexeme("%prec", span)
            case kind if kind in KINDS:
                return Lexeme("LITERAL", span, borrowed_terminal(piece, self._faults))
            case "special":
                return Lexeme("NAME", span, Name(special_name(text), span))
            case "count":
                return Lexeme("COUNT", span)
            case "quoted" if len(text) == 2:
                return Lexeme("EMPTY", span)
            case "quoted":
                value = literal(escaped_text(span, self._faults), span)
                return Lexeme("LITERAL", span, value)
        is_end = text == END and self._quoting
        if is_end or piece.kind == "angled" or spelled(text) in self._bare_heads:
            return Lexeme("NAME", span, Name(spelled(text), span))
        if text in EMPTY:
            return Lexeme("EMPTY", span)
        if text in ELLIPSES:
            return Lexeme("…", span)
        if text in self._operators:
            return Lexeme(text, span)
        if self._quoting and text[0] in QUOTES:
            message = (
                f"the literal that {describe_character(text[0])} opens is not closed"
            )
            self._faults.error(Code.SYNTAX, message, span)
            return Lexeme("BAD", span)
        return self._terminal(span)

    def _terminal(self, span: Span) -> Lexeme:
        text = span.text
        if not text.isprintable():
            hidden = next(c for c in text if not c.isprintable())
            message = f"unexpected character {describe_character(hidden)}"
            self._faults.error(Code.SYNTAX, message, span)
        warn_of_hex_escape(text, span, self._faults)
        if text in ("−", "–", "∗"):
            text = text.translate(_AS_TYPESET)
        name = quoted(text) if text in self._taken else text
        return Lexeme("LITERAL", span, Inline(name, Text(text), span))

    def _in_context(
        self,
        before: Lexeme | None,
        lexeme: Lexeme,
        after: Lexeme | None,
        rule: RoughRule,
    ) -> Lexeme:
        span, text = lexeme.span, lexeme.span.text
        alone = all(each is None or each.kind in "|()" for each in (before, after))
        touches = before is not None and touch(before, lexeme)
        if text in EMPTY_IF_ALONE and alone and lexeme.kind == "LITERAL":
            return lexeme if text in self._tokens else Lexeme("EMPTY", span)
        is_lone = (before is None or before.kind in "|([{") and (
            after is None or after.kind in "|)]}"
        )
        if lexeme.kind in POSTFIXES and is_lone:  # it has nothing to repeat
            return self._terminal(span)
        if lexeme.kind == "…":
            return self._terminal(span)
        if text in POSTFIXES and touches and is_class(before):
            return Lexeme(text, span)  # [0-9]+, even where literals are bare
        is_infix = after and after.value and after.span.text != "," and not touches
        is_count = before and before.span.text.isdecimal()  # ISO's 3 * item
        if lexeme.kind in "*+" and is_infix and not is_count:
            message = f'"{text}" repeats what is before it, as this grammar quotes its literals'
            advice = f'for the terminal write "{text}"; to repeat, take out the space'
            self._faults.warning(Code.SYNTAX, message, span, advice)
        is_arrow = text == rule.arrow.text and is_bare(lexeme)
        if is_arrow and before and not _is_function_type(before, rule):
            message = f'this "{text}" is read as a terminal'
            advice = (
                "begin each rule on a line of its own, with one symbol before its arrow"
            )
            self._faults.warning(Code.SYNTAX, message, span, advice)
        return lexeme


def _is_function_type(before: Lexeme, rule: RoughRule) -> bool:
    """Whether the rule's own name opens an alternative or bracket, as in `T -> T -> T`."""
    start = before.span.start
    ahead = before.span.source.text[max(start - 80, rule.arrow.end) : start].strip()
    return before.span.text == rule.head.text and ahead[-1:] in f"([{BARS}"


def _is_angled(written: str) -> bool:
    return written[0] in "<⟨〈" and len(written) > 2


def spelled(written: str) -> str:
    """A name without its angle brackets, and with plain primes."""
    name = angled_name(written) if _is_angled(written) else written
    return name.replace("″", "''").translate(_AS_TYPESET)
