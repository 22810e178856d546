"""The meaning of the directives that take a list of symbols."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Literal

from llgen.grammar.codes import Code
from llgen.grammar.model import Alternative, Indent, Level, Rule
from llgen.grammar.patterns import Regex
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.terminals import Terminals
from llgen.notations.reading.faults import Faults, did_you_mean
from llgen.notations.reading.syntax import (
    SWITCHES,
    Definition,
    Directive,
    Inline,
    Name,
    Statement,
    Symbol,
    choice,
)

_ASSOCIATIVITY: dict[str, Literal["left", "right", "nonassoc"]] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
}
# No grammar can have two of one row.
_EXCLUSIVE = (
    ("%lark_order", "%longest", "%antlr_order"),
    ("%contextual", "%antlr_order"),
    *(("%antlr_precedence", word) for word in _ASSOCIATIVITY),
)
_NEEDS = {"%start": "rule", "%mode": "name"}
LINE_END = Regex(r"\r?\n")


class Directives:
    """A file's directives, without those that are malformed."""

    def __init__(self, statements: Iterable[Statement], faults: Faults) -> None:
        self._faults = faults
        self._all: list[Directive] = []
        for statement in statements:
            if isinstance(statement, Directive):
                if complaint := self._complaint(statement):
                    faults.error(Code.BAD_DIRECTIVE, complaint, statement.span)
                else:
                    self._all.append(statement)

    def _complaint(self, directive: Directive) -> str | None:
        word, operands = directive.word, directive.operands
        for row in (row for row in _EXCLUSIVE if word in row):
            if any(self.has(other) for other in row if other != word):
                pair = (other for other in row if other == word or self.has(other))
                return f"{' and '.join(pair)} contradict each other"
        if word == "%operators":  # the reader of BNF has taken its own
            return "%operators works only in BNF"
        if word in SWITCHES:
            return f"{word} takes nothing after it" if operands else None
        if word == "%indent":
            distinct = {each.text for each in operands if isinstance(each, Name)}
            if len(operands) != 3 or len(distinct) != 3:
                return "%indent takes three names, as in %indent NEWLINE INDENT DEDENT"
            return "%indent is given twice" if self.has(word) else None
        if not operands and word not in ("%greedy", "%ordered"):
            return f"{word} needs at least one {_NEEDS.get(word, 'token')}"
        return None

    def has(self, word: str) -> bool:
        return any(directive.word == word for directive in self._all)

    def has_levels(self) -> bool:
        return any(map(self.has, _ASSOCIATIVITY))

    def _named(self, word: str) -> list[Directive]:
        return [directive for directive in self._all if directive.word == word]

    def _operands(self, word: str) -> list[Symbol]:
        return [operand for line in self._named(word) for operand in line.operands]

    def is_bare(self, word: str) -> bool:
        """Whether a line of this directive lists nothing, and so means everything."""
        return any(not directive.operands for directive in self._named(word))

    def indent_definitions(self, definitions: Definitions) -> Definitions:
        """Definitions for the tokens of `%indent` that the grammar leaves undefined."""
        added: Definitions = {}
        for index, operand in enumerate(self._operands("%indent")):
            name, span = Name(operand.text, operand.span), operand.span
            body = None if index else choice([Inline(name.text, LINE_END, span)], span)
            old = definitions.get(name.text)
            if old is None:
                added[name.text] = Definition(name, body, True, "", span.start)
            elif not old.is_token:
                message = f"{name.text} is a rule, and %indent takes tokens"
                self._faults.stop(Code.BAD_DIRECTIVE, message, span)
            elif index and old.body:
                message = f"%indent supplies {name.text}, so it takes no pattern"
                advice = "remove its definition"
                self._faults.error(Code.BAD_DIRECTIVE, message, span, advice)
        return added

    def indent(self, terminals: Terminals) -> Indent | None:
        for directive in self._named("%indent"):
            newline, indent, dedent = (
                terminals.use(name, name.span.start) for name in directive.operands
            )
            return Indent(newline, indent, dedent, directive.span)
        return None

    def starts(self, rules: Mapping[str, Rule]) -> tuple[str, ...]:
        return self._rules("%start", rules, "to start from")

    def ordered(self, rules: Iterable[Rule]) -> frozenset[str]:
        """The rules that `%ordered` lists, with the instances of listed templates."""
        kinds = {rule.name: rule.kind for rule in rules}
        listed = self._rules("%ordered", set(kinds.values()), "to put in order")
        if self.is_bare("%ordered"):
            return frozenset(kinds)
        return frozenset(name for name, kind in kinds.items() if kind in listed)

    def _rules(self, word: str, rules: Collection[str], use: str) -> tuple[str, ...]:
        found = []
        for directive in self._named(word):
            with_spaces = " ".join(operand.text for operand in directive.operands)
            if with_spaces in rules:
                found.append(with_spaces)
                continue
            for operand in directive.operands:
                if operand.text in rules:
                    found.append(operand.text)
                else:
                    message = f"there is no rule {operand.text} {use}"
                    advice = did_you_mean(operand.text, sorted(rules))
                    self._faults.error(
                        Code.BAD_DIRECTIVE, message, operand.span, advice
                    )
        return tuple(dict.fromkeys(found))

    def tokens(self, word: str, terminals: Terminals) -> frozenset[str]:
        """The tokens that the lines of `word` list. This also marks them as used."""
        operands = self._operands(word)
        return frozenset(filter(None, (self._token(o, terminals) for o in operands)))

    def reserve(self, terminals: Terminals) -> None:
        """The tokens of `%reserved` are scanned, though no rule may use them."""
        for operand in self._operands("%reserved"):
            if isinstance(operand, Inline):
                terminals.use(operand, operand.span.start)
            else:
                self._token(operand, terminals)

    def levels(
        self, terminals: Terminals, precedences: Iterable[Symbol]
    ) -> tuple[Level, ...]:
        only_for_prec = {s.text for s in precedences if not terminals.mentioned(s)}
        levels: list[Level] = []
        seen: set[str] = set()
        for directive in self._all:
            if directive.word not in _ASSOCIATIVITY:
                continue
            listed = []
            for operand in directive.operands:
                name: str | None = operand.text
                if name not in only_for_prec:
                    name = self._token(operand, terminals)
                if name in seen:
                    message = f"{name} already has a precedence"
                    self._faults.error(Code.BAD_DIRECTIVE, message, operand.span)
                elif name:
                    seen.add(name)
                    listed.append(name)
            associativity = _ASSOCIATIVITY[directive.word]
            levels.append(Level(associativity, tuple(listed), directive.span))
        return tuple(levels)

    def with_precedences(
        self,
        rules: Iterable[Rule],
        precedences: Mapping[Alternative, Symbol],
        levels: Iterable[Level],
        terminals: Terminals,
    ) -> tuple[Rule, ...]:
        """The rules, with each `%prec` spelled as its level spells it."""
        ranked = [name for level in levels for name in level.names]
        known = set(ranked)

        def resolved(alternative: Alternative) -> Alternative:
            if (symbol := precedences.get(alternative)) is None:
                return alternative
            name = terminals.mentioned(symbol) or symbol.text
            if name in known:
                return replace(alternative, precedence=name)
            message = f"{symbol.text} has no precedence"
            advice = did_you_mean(name, ranked) or f"give it a level: %right {name}"
            self._faults.error(Code.BAD_DIRECTIVE, message, symbol.span, advice)
            return alternative

        return tuple(
            replace(rule, alternatives=tuple(map(resolved, rule.alternatives)))
            for rule in rules
        )

    def _token(self, operand: Symbol, terminals: Terminals) -> str | None:
        if name := terminals.mentioned(operand):
            return terminals.use(Name(name, operand.span), operand.span.start)
        message = f"{operand.text} is not a token of this grammar"
        advice = did_you_mean(operand.text, terminals.used)
        self._faults.error(Code.BAD_DIRECTIVE, message, operand.span, advice)
        return None
