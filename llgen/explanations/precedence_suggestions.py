"""Recognises an ambiguous rule of operators, and proposes their precedence."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from llgen.explanations.grammar_view import GrammarView
from llgen.explanations.messages import Clash
from llgen.explanations.suggestions import is_use_of, with_lines
from llgen.grammar.codes import Code
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    Alternative,
    Expression,
    Label,
    Level,
    Nonterminal,
    Rule,
)
from llgen.grammar.patterns import Text
from llgen.grammar.source import Span
from llgen.grammar.wording import quoted, terminals, written
from llgen.lowering.precedence import last_symbols, level_of

Associativity = Literal["left", "right", "nonassoc"]

# What most languages agree on, loosest first. Other operators bind tighter.
CUSTOMARY: tuple[tuple[Associativity, str], ...] = (
    ("right", "= := += -= *= /="),
    ("right", "? if"),
    ("right", "-> =>"),
    ("left", "|| or OR"),
    ("left", "&& and AND"),
    ("right", "not NOT"),
    ("nonassoc", "== != <> < <= > >="),
    ("left", "|"),
    ("left", "&"),
    ("left", "<< >>"),
    ("left", "+ -"),
    ("left", "* / % // × ÷ div mod"),
    ("right", "^ **"),
)
_LEVELS = {
    text: level for level, (_, texts) in enumerate(CUSTOMARY) for text in texts.split()
}


_EFFECTS = {
    "left": "group from the left",
    "right": "group from the right",
    "nonassoc": "forbid a row of them",
}


@dataclass(frozen=True, slots=True)
class Advice:
    """`levels` are those that `fix` adds, if it is of that kind."""

    message: str
    span: Span
    fix: str
    levels: tuple[Level, ...] = ()


@dataclass(frozen=True, slots=True)
class Operator:
    """An alternative with its own rule as `left` or `right` operand, or as both."""

    alternative: Alternative
    left: bool
    right: bool
    sign: Expression | None
    tokens: tuple[str, ...]


def operators_of(view: GrammarView, rule: Rule) -> list[Operator]:
    """Those of a rule and of the rules that are whole alternatives of it.

    There are none unless some operand on the right can be fought over.
    """

    def delegates(member: Rule) -> Iterator[Rule]:
        for alternative in member.alternatives:
            match alternative.body.items:
                case (Nonterminal(name),) | (Label(item=Nonterminal(name)),):
                    yield view.grammar.rule[name]

    found = []
    for member in reachable([rule], delegates):
        for alternative in member.alternatives:
            items = alternative.body.items
            left = len(items) > 1 and is_use_of(items[0], rule)
            right = _can_end_with(alternative.body, rule)
            if left or right:
                sign = None if is_use_of(items[left], rule) else items[left]
                tokens = tuple(view.tokens(view.sets.first[sign] if sign else 0))
                found.append(Operator(alternative, left, right, sign, tokens))
    contested = any(o.left for o in found) and any(o.right for o in found)
    return found if contested else []


def _can_end_with(part: Expression, rule: Rule) -> bool:
    return any(is_use_of(symbol, rule) for symbol in last_symbols(part))


def advise_on_operators(view: GrammarView, rule: Rule) -> Advice | None:
    """None if the rule has no operators that lack a precedence."""
    operators = operators_of(view, rule)
    name = view.name(rule)
    for operator in operators:
        if operator.sign is None:
            text = quoted(operator.alternative)
            return Advice(
                f"in {name}, nothing says how a row of {text} groups",
                operator.alternative.body.span,
                f"to group from the left, move the other alternatives of {name} to a"
                f" new rule, and use that as the right operand of {text}",
            )
    unranked = {
        token: operator
        for operator in reversed(operators)
        if not operator.alternative.precedence
        for token in operator.tokens
        if token not in view.ranked
    }
    order = (token for operator in operators for token in operator.tokens)
    tokens = [token for token in dict.fromkeys(order) if token in unranked]
    if not tokens:
        return None
    verb = "groups" if len(tokens) == 1 else "group"
    return Advice(
        f"in {name}, nothing says how {terminals(tokens)} {verb}",
        unranked[tokens[0]].alternative.body.span,
        *_levels(view, operators, tokens),
    )


def _levels(
    view: GrammarView, operators: list[Operator], tokens: list[str]
) -> tuple[str, tuple[Level, ...]]:
    """Lines for the tokens, in the order that most languages give them."""
    infix = {t for o in operators if o.left and o.right for t in o.tokens}
    postfix = {t for o in operators if not o.right for t in o.tokens}
    levels: dict[tuple[int, Associativity], list[str]] = {}
    for token in tokens:
        pattern = view.grammar.token[token].pattern
        text = pattern.text if isinstance(pattern, Text) else token
        if text in _LEVELS and (token in infix or text.isalpha()):
            level = (_LEVELS[text], CUSTOMARY[_LEVELS[text]][0])
        elif token in infix:
            level = (len(CUSTOMARY), "left")
        elif token in postfix:
            level = (len(CUSTOMARY) + 2, "left")
        else:  # a keyword such as "lambda" takes all that follows; a sign binds tightly
            level = (-1 if text.isalpha() else len(CUSTOMARY) + 1, "right")
        levels.setdefault(level, []).append(token)
    lines = [f"%{level[1]} {' '.join(levels[level])}" for level in sorted(levels)]
    span = operators[0].alternative.span
    added = tuple(Level(key[1], tuple(levels[key]), span) for key in sorted(levels))
    advice = "say how they group; these levels are a guess, and later ones bind tighter"
    if view.ranked:
        advice = "add to the levels of precedence; as a guess, after the others, to bind tighter"
    elif len(lines) == 1:
        advice = f"as a guess, to {_EFFECTS[min(levels)[1]]}, add"
    fix = with_lines(advice, lines)
    for operator in operators:
        if not operator.left and infix.intersection(operator.tokens, tokens):
            return (
                f"{fix}\nfor {quoted(operator.alternative)} to bind tighter, end it"
                " with `%prec PREFIX` and add a last line `%right PREFIX`"
            ), added
    return fix, added


def unused_level_notes(view: GrammarView, clash: Clash) -> Iterator[str]:
    """Why the levels leave an ambiguity open, where a user of yacc expects otherwise."""
    one, other = clash.branches
    if clash.code is Code.FIRST_FOLLOW and view.ranked.issuperset(clash.tokens):
        need = "the alternative that ends before it needs a level too, from %prec"
        if one.resumed:
            need = (
                f"every alternative that ends in {view.name(other.rule)} needs a lower"
                " level, from %prec, since one method serves them all"
            )
        yield f"the level of {terminals(clash.tokens)} does not decide this: {need}"
    elif one.point is other.point is one.rule and operators_of(view, one.rule):
        pair = (one.rule.alternatives[each.index or 0] for each in clash.branches)
        short, long = sorted(pair, key=lambda each: len(each.body.items))
        is_prefix = written(long.body).startswith(f"{written(short.body)} ")
        if (
            is_prefix
            and level_of(short, view.grammar)
            and _can_end_with(short.body, one.rule)
        ):
            yield (
                f"precedence decides this only if the level of {quoted(short.body)} is"
                " looser than every infix and postfix operator"
            )
