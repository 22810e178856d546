"""Parser rules as definitions of rules."""

from collections.abc import Iterable, Iterator, Sequence

from llgen.grammar.codes import Code
from llgen.grammar.graphs import ancestors, components
from llgen.grammar.model import END
from llgen.grammar.patterns import Joined, Pattern
from llgen.grammar.source import Span
from llgen.notations.antlr import characters
from llgen.notations.antlr.files import Rule, is_literal
from llgen.notations.antlr.lexer_rules import LexerRules
from llgen.notations.antlr.scanning import is_token_name
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.literals import quoted
from llgen.notations.reading.syntax import (
    Definition,
    Difference,
    Group,
    Inline,
    Item,
    Name,
    Option,
    Repetition,
    Symbol,
    choice,
    names,
    symbols,
    with_parts,
)

_NO_TOKEN = "NO_TOKEN"  # stands for a set that leaves none, or a hidden literal


class ParserRules:
    """The rules of a `combined` grammar define a token with each new literal."""

    def __init__(
        self, rules: Sequence[Rule], lexer: LexerRules, combined: bool, faults: Faults
    ) -> None:
        self._rules = rules
        self._lexer = lexer
        self._combined = combined
        self._faults = faults
        self._names = {rule.name.text for rule in rules}
        used = [symbol for rule in rules for symbol in symbols(rule.body)]
        self._plain_calls = {span for r in rules for span in _without_precedence(r)}
        self._spellings: dict[Pattern, Span] = {}  # of the literals that define a token
        literals = map(self._symbol, filter(is_literal, used))
        self.literals = {s.text: s for s in literals if isinstance(s, Inline)}

    def definitions(self) -> Iterator[Definition]:
        for position, rule in enumerate(self._rules):
            for verb, _ in (o.commands[0] for o in rule.body.options if o.commands):
                message = "only a lexer rule takes commands"
                advice = "to name an alternative, write # Name"
                self._faults.error(Code.SYNTAX, message, verb.span, advice)
            name, body = rule.name, with_parts(rule.body, self._resolved)
            yield Definition(name, body, False, rule.span.text, position, name.text)

    def starts(self) -> list[Name]:
        """The rules that end in EOF, first those that none calls; or else the first.

        If all of those are only parts of others, as `eos: ';' | EOF` is, the outermost
        rule that leads to one goes before them.
        """
        heads = [rule.name for rule in self._rules]
        calls = {
            r.name.text: self._names.intersection(names(r.body)) for r in self._rules
        }
        called = set().union(*calls.values())
        ending = [rule.name for rule in self._rules if _ends_in_eof(rule.body)]
        ending.sort(key=lambda name: name.text in called)
        if not ending or (ending[0] is heads[0] and calls[heads[0].text]):
            return ending or heads[:1]
        outermost = _outermost(calls) & set(ancestors((n.text for n in ending), calls))
        first = next(name for name in (*ending, *heads) if name.text in outermost)
        return list(dict.fromkeys((first, *ending)))

    def _resolved(self, item: Item) -> Item:
        """With a token in place of each terminal, and a choice for each set of them."""
        match item:
            case Name(_, span) if (
                span in self._plain_calls
            ):  # `e~1` is no operand to llgen
                return Repetition(item, 1, 1, span)
            case Name(".", span):
                return self._any_but((), span)
            case Name():
                return self._symbol(item)
            case Difference(_, Group(rows), span) if all(
                len(r.items) == 1 for r in rows
            ):
                return self._any_but([row.items[0] for row in rows], span)
            case Difference(_, excepted, span):
                return self._any_but([excepted], span)
        return with_parts(item, self._resolved)

    def _any_but(self, excepted: Sequence[Item], span: Span) -> Item:
        left_out = set()
        for symbol in map(self._symbol, excepted):
            left_out.add(symbol.text)
            if symbol.text in self._names:
                message = f"~ takes tokens, and {symbol.text} is a rule"
                self._faults.error(Code.SYNTAX, message, symbol.span)
        tokens: list[Symbol] = [
            Inline(each.text, each.pattern, span) for each in self.literals.values()
        ]
        tokens += (
            Name(name, span) for name in self._lexer.visible or self._lexer.named
        )
        if kept := [each for each in tokens if each.text not in left_out]:
            return choice(kept, span)
        return self._no_token(span)

    def _no_token(self, span: Span) -> Name:
        self._lexer.declare(_NO_TOKEN, span)
        return Name(_NO_TOKEN, span)

    def _symbol(self, item: Item) -> Symbol:
        span = item.span
        match item:
            case Name() if is_literal(item):
                return self._literal(span)
            case Name("EOF"):
                return Name(END, span)
            case Name(text) if text[0].isalnum():
                if is_token_name(text) and text not in self._lexer.named:
                    self._warn_of_missing_token(span)
                    self._lexer.declare(text, span)
                return item
        message = "a parser rule takes only tokens here; make this a lexer rule"
        self._faults.stop(Code.SYNTAX, message, span)

    def _literal(self, span: Span) -> Symbol:
        """ANTLR knows a literal by its spelling, so `'a'` and `'\\u0061'` are two tokens."""
        text = characters.literal_text(span, self._faults)
        aliases = self._lexer.aliases.get(text, [])
        rules = [name for name, spelling in aliases if spelling == span.text]
        if not (
            rules or self._combined
        ):  # ANTLR refuses this, but the meaning is clear
            rules = [name for name, _ in aliases]
        if len(rules) == 1:
            return Name(rules[0], span)
        if rules:
            message = f"{span.text} could be {' or '.join(rules)}"
            self._faults.error(Code.DUPLICATE, message, span, "write the token's name")
        elif not self._combined:
            message = f"no lexer rule is just {span.text}"
            advice = f"add one to the lexer grammar, as in NAME: {span.text};"
            self._faults.error(Code.UNDEFINED, message, span, advice)
        elif aliases:
            name, spelling = aliases[0]
            message = f"{span.text} is not {name} to ANTLR, and takes that token's text"
            advice = f"write {name}, or spell it as that rule does: {spelling}"
            self._faults.warning(Code.SHADOWED_TOKEN, message, span, advice)
        return self._own_token(text, span)

    def _own_token(self, text: str, span: Span) -> Symbol:
        """The token that a literal defines, where it names no lexer rule."""
        any_case = self._lexer.any_case and text.lower() != text.upper()
        pattern = characters.literal_pattern(text, any_case)
        if isinstance(pattern, Joined):  # so that no lexer rule has an equal pattern
            pattern = Joined((pattern,))
        first = self._spellings.setdefault(pattern, span)
        if first.text == span.text:
            return Inline(quoted(text, any_case), pattern, span)
        message = (
            f"{span.text} is never matched: its text goes to {first.text}, which is"
            " another token to ANTLR"
        )
        self._faults.warning(Code.SHADOWED_TOKEN, message, span, f"write {first.text}")
        return self._no_token(span)

    def _warn_of_missing_token(self, span: Span) -> None:
        name, lexer = span.text, self._lexer
        why = "is a fragment" if name in lexer.fragments else "has no lexer rule"
        message = f"{name} {why}, so no text gives this token"
        advice = None if name in lexer.fragments else did_you_mean(name, lexer.named)
        self._faults.warning(Code.UNDEFINED, message, span, advice)


def _outermost(calls: dict[str, set[str]]) -> set[str]:
    """The rules that no rule calls, unless they lead back to that rule."""
    groups = list(map(set, components(calls, calls.__getitem__)))
    inner = {name for group in groups for rule in group for name in calls[rule] - group}
    return {rule for group in groups if group.isdisjoint(inner) for rule in group}


def _ends_in_eof(item: Item) -> bool:
    match item:
        case Group(options):
            return any(_ends_in_eof(each.items[-1]) for each in options if each.items)
        case Repetition(inner, most=1):
            return _ends_in_eof(inner)
    return item.span.text == "EOF"


def _without_precedence(rule: Rule) -> Iterator[Span]:
    """The last operands of a left-recursive rule that can take any operator.

    ANTLR gives its operator's precedence only to a bare one at the very end, and so not
    to that of `e '+' (e)` or of `e '+' e ()`.
    """
    name = rule.name.text
    rows = [each.items for each in rule.body.options]
    flat_rows = list(map(_without_brackets, rows))
    if not any(flat[0].span.text == name for flat in flat_rows if flat):
        return
    for row, flat in zip(rows, flat_rows, strict=True):
        if len(flat) > 1 and flat[-1].span.text == name and flat[-1] is not row[-1]:
            # ANTLR refuses `(e '+' e)`, which llgen takes as it does `e '+' e`.
            is_whole = len(row) == 1 and flat[0].span.text == name
            yield from [] if is_whole else [flat[-1].span]


def _without_brackets(items: Iterable[Item]) -> list[Item]:
    """The items, with each block of one alternative replaced by what is in it."""
    found: list[Item] = []
    for item in items:
        match item:
            case Group((Option(inner),)):
                found += _without_brackets(inner)
            case _:
                found.append(item)
    return found
