"""Rules as text."""

from collections import deque
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from llgen.grammar.model import (
    END,
    Alternative,
    AtEnd,
    Choice,
    Condition,
    Expression,
    Grammar,
    Label,
    Lookahead,
    Nonterminal,
    Python,
    Repeat,
    Rule,
    Sequence,
    Shape,
    Terminal,
    TiePolicy,
    walk_rule,
)
from llgen.grammar.patterns import Text
from llgen.grammar.wording import TERMINATORS
from llgen.notations.printing.directives import needs_start_rule
from llgen.notations.printing.patterns import pattern_text, repeated
from llgen.notations.printing.spelling import Spelling
from llgen.notations.reading.literals import quoted

_WIDTH = 80
_LONGEST_COPY = 40  # a longer item gets a rule rather than being written twice
_MOST_NESTED_OPTIONS = 4
_EMPTY = {"bnf": "ε", "w3c": '""', "iso": "", "wirth": '""', "abnf": '""'}


class _Binds(IntEnum):
    CHOICE = 0
    SEQUENCE = 1
    ITEM = 2
    ATOM = 3


class _Piece(NamedTuple):
    """Text, which is blank for the empty string, and how tightly it holds together."""

    text: str
    binds: _Binds = _Binds.ATOM


def rule_lines(grammar: Grammar, spelling: Spelling) -> list[str]:
    printer = _RulePrinter(grammar, spelling)
    lines = []
    if needs_start_rule(grammar, spelling):
        lines.append(f"?start: {spelling.rules[grammar.starts[0]]}")
    for rule in grammar.rules:
        lines += printer.lines(rule)
    return lines


def keeps_all(rule: Rule, grammar: Grammar, spelling: Spelling) -> bool:
    """Whether the rule keeps a token that Lark's notation would leave out."""
    for part in walk_rule(rule):
        if isinstance(part, Terminal) and part.keep:
            is_literal = isinstance(grammar.token[part.name].pattern, Text)
            name = spelling.named.get(part.name)
            if name.startswith("_") if name else is_literal:
                return True
    return False


class _RulePrinter:
    def __init__(self, grammar: Grammar, spelling: Spelling) -> None:
        self._grammar = grammar
        self._spelling = spelling
        self._notation = spelling.notation
        self._is_llg = spelling.notation == "llg"
        self._has_operators = spelling.notation != "bnf" or spelling.quoting
        self._helpers: deque[tuple[str, list[str]]] = deque()
        self._owner = ""
        self._style = spelling.style
        self._literal_means = {token.pattern: token.name for token in grammar.tokens}

    def lines(self, rule: Rule) -> list[str]:
        self._owner = head = self._spelling.rules[rule.name]
        alternatives = [self._alternative(each, rule) for each in rule.alternatives]
        if self._spelling.like_lark:
            head = (
                "!" * keeps_all(rule, self._grammar, self._spelling)
                + "?" * (rule.shape is Shape.COLLAPSE)
                + head
                + f".{rule.priority}"
                * bool(rule.priority and self._grammar.tie_policy is TiePolicy.LALR)
            )
        if self._is_llg and rule.type:
            head += f"[{rule.type.text}]"
        if self._notation in ("w3c", "pgen", "wirth") and not any(
            each.precedence for each in rule.alternatives
        ):
            is_partly_empty = any(alternatives) and not all(alternatives)
            if is_partly_empty:  # these notations have no sign for the empty string
                alternatives = [self._choice(list(map(_sequence, alternatives))).text]
        lines = [self._definition(head, alternatives)]
        while self._helpers:
            lines.append(self._definition(*self._helpers.popleft()))
        return lines

    def _definition(self, head: str, alternatives: list[str]) -> str:
        opening = self._style.name(head) + self._style.definer
        shown = [text or _EMPTY.get(self._notation, "()") for text in alternatives]
        shown[0] = shown[0] or "()"
        line = f"{opening} {f' {self._style.bar} '.join(shown)}".rstrip()
        has_action = self._is_llg and ("=> {" in line or "%do {" in line)
        if (len(line) > _WIDTH or has_action) and self._notation != "pgen":
            bar = "\n" + self._style.bar.rjust(min(len(opening), 20))
            line = opening + bar.join(f" {text}".rstrip() for text in shown)
        return line + TERMINATORS.get(self._notation, "")

    def _alternative(self, alternative: Alternative, rule: Rule) -> str:
        body = self._piece(alternative.body)
        endings = []
        if alternative.precedence:
            endings.append(f"%prec {self._precedence(alternative.precedence)}")
        if alternative.groups_right and self._spelling.like_lark:
            endings.append("%right")
        alias = alternative.alias
        if rule.template and rule.shape is Shape.NODE:
            alias = alias or rule.template
        is_plain = alias and alias[0].islower() and alias.isidentifier()
        if alias and self._is_llg and alternative.quoted and not is_plain:
            endings.append(f"-> {quoted(alias)}")
        elif alias and self._spelling.like_lark:
            endings.append(f"-> {alias if self._is_llg else alias.lower()}")
        if alternative.effect and self._is_llg:
            endings.append(f"%do {_braced(alternative.effect)}")
        if alternative.action and self._is_llg:
            endings.append(f"=> {_braced(alternative.action)}")
        return " ".join(filter(None, (_within(body, _Binds.SEQUENCE), *endings)))

    def _precedence(self, name: str) -> str:
        spelling = self._spelling
        return spelling.inline.get(name) or self._style.name(spelling.named[name])

    def _piece(self, expression: Expression) -> _Piece:
        match expression:
            case Terminal():
                return _Piece(self._terminal(expression))
            case Nonterminal(name):
                return _Piece(self._style.name(self._spelling.rules[name]))
            case Sequence(items):
                return self._joined(list(map(self._piece, items)))
            case Choice(options):
                return self._choice(list(map(self._piece, options)))
            case Repeat(item, least, most):
                bracketed = expression.placeholders > 0
                piece = self._repeat(self._piece(item), least, most, bracketed)
                is_lazy = expression.lazy and piece.text and self._spelling.like_lark
                return piece._replace(text=piece.text + "?") if is_lazy else piece
            case Label(name, item, collects) if self._is_llg:
                inner = self._piece(item)
                is_plain = isinstance(item, Repeat) and inner.binds is _Binds.ITEM
                text = inner.text if is_plain else _within(inner, _Binds.ATOM)
                return _Piece(f"{name}{'+' * collects}={text or '()'}", _Binds.SEQUENCE)
            case Label(item=item):
                return self._piece(item)
            case AtEnd() if self._has_operators:
                return _Piece(END)
            case Lookahead(body, negated) if self._spelling.like_lark:
                text = f"{'!' if negated else '&'}({self._piece(body).text})"
                return _Piece(text, _Binds.SEQUENCE)
            case Condition(code) if self._is_llg:
                return _Piece(f"&{_braced(code)}", _Binds.SEQUENCE)
            case Lookahead() | Condition():
                return _Piece("")

    def _terminal(self, terminal: Terminal) -> str:
        spelling = self._spelling
        if terminal.name in spelling.inline:
            return spelling.inline[terminal.name]
        name = spelling.named[terminal.name]
        pattern = self._grammar.token[terminal.name].pattern
        # Lark's notation leaves a named token out where it is written as its literal.
        dropped = spelling.like_lark and not terminal.keep and name[0] != "_"
        is_literal = self._literal_means[pattern] == terminal.name
        if dropped and is_literal and isinstance(pattern, Text):
            return pattern_text(pattern)
        return self._style.name(name)

    def _joined(self, pieces: list[_Piece]) -> _Piece:
        pieces = [piece for piece in pieces if piece.text]
        if len(pieces) == 1:
            return pieces[0]
        return _sequence(
            self._style.sequence(_within(p, _Binds.SEQUENCE) for p in pieces)
        )

    def _choice(self, pieces: list[_Piece]) -> _Piece:
        texts = [_within(piece, _Binds.SEQUENCE) for piece in pieces]
        if not self._has_operators:
            return self._helper(lambda _: texts)
        if all(texts) or self._spelling.like_lark:
            return _Piece(
                f" {self._style.bar} ".join(text or "()" for text in texts),
                _Binds.CHOICE,
            )
        filled = [piece for piece in pieces if piece.text]
        return self._optional(
            self._choice(filled) if len(filled) > 1 else self._joined(filled)
        )

    def _optional(self, piece: _Piece) -> _Piece:
        if not piece.text:
            return piece
        if not self._has_operators:
            return self._helper(lambda _: [piece.text, ""])
        if self._notation == "w3c":
            return _Piece(_within(piece, _Binds.ATOM) + "?", _Binds.ITEM)
        return _Piece(f"[{piece.text}]")

    def _loop(self, piece: _Piece) -> _Piece:
        if not self._has_operators:
            return self._helper(lambda again: [self._joined([piece, again]).text, ""])
        if self._notation in ("w3c", "pgen"):
            return _Piece(_within(piece, _Binds.ATOM) + "*", _Binds.ITEM)
        return _Piece(f"{{{piece.text}}}", _Binds.ITEM)

    def _repeat(
        self, piece: _Piece, least: int, most: int | None, bracketed: bool
    ) -> _Piece:
        if not piece.text:
            return piece
        if self._spelling.like_lark:
            if bracketed:
                return _Piece(f"[{piece.text}]")
            text = repeated(_within(piece, _Binds.ATOM), least, most)
            return _Piece(
                text, _Binds.SEQUENCE if least > 1 and not most else _Binds.ITEM
            )
        if self._notation == "abnf" and (least, most) != (0, 1):
            counts = f"{least or ''}*{'' if most is None else most}"
            counts = str(least) if least == most else counts
            return _Piece(counts + _within(piece, _Binds.ATOM), _Binds.ITEM)
        if (least, most) == (1, None) and self._notation in ("w3c", "pgen"):
            return _Piece(_within(piece, _Binds.ATOM) + "+", _Binds.ITEM)
        copies = least + 1 if most is None else most
        if copies > 1 and len(piece.text) > _LONGEST_COPY:
            piece = self._named(piece)
        required = [piece] * least
        if self._notation == "iso" and least > 1:
            required = [_Piece(f"{least} * {_within(piece, _Binds.ATOM)}", _Binds.ITEM)]
        if most is None:
            return self._joined([*required, self._loop(piece)])
        rest = _Piece("")  # [x [x]], since [x] [x] would be ambiguous
        for count in range(most - least):
            if count and count % _MOST_NESTED_OPTIONS == 0:
                rest = self._named(rest)
            rest = self._optional(self._joined([piece, rest]))
        return self._joined([*required, rest])

    def _named(self, piece: _Piece) -> _Piece:
        return self._helper(lambda _: [piece.text])

    def _helper(self, alternatives: Callable[[_Piece], list[str]]) -> _Piece:
        """A new rule, whose alternatives may mention the rule itself."""
        name = self._spelling.fresh(self._owner.replace("'", "") + "_part")
        mention = _Piece(self._style.name(name))
        self._helpers.append((name, alternatives(mention)))
        return mention


def _sequence(text: str) -> _Piece:
    return _Piece(text, _Binds.SEQUENCE)


def _within(piece: _Piece, binds: _Binds) -> str:
    return f"({piece.text})" if piece.text and piece.binds < binds else piece.text


def _braced(code: Python) -> str:
    ends_in_comment = "#" in code.text.rpartition("\n")[2]
    return "{ " + code.text + ("\n}" if ends_in_comment else " }")
