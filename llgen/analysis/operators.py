"""Recognises an ambiguous rule of operators, and proposes their precedence."""

from collections.abc import Iterator
from dataclasses import dataclass

from llgen.analysis.mends import is_use_of, with_lines
from llgen.analysis.subject import Subject
from llgen.grammar.graphs import reachable
from llgen.grammar.model import (
    Alternative,
    Expression,
    Label,
    Nonterminal,
    Repeat,
    Rule,
    Sequence,
    parts,
)
from llgen.grammar.patterns import Text
from llgen.grammar.wording import quoted, terminals

# What most languages agree on, loosest first. Others go between these and the prefixes.
CUSTOMARY = (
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


@dataclass(frozen=True, slots=True)
class Operator:
    """An alternative with its own rule as `left` or `right` operand, or as both."""

    alternative: Alternative
    left: bool
    right: bool
    sign: Expression | None
    tokens: tuple[str, ...]


def operators_of(subject: Subject, rule: Rule) -> list[Operator]:
    """Those of a rule and of the rules that are whole alternatives of it.

    There are none unless some operand on the right can be fought over.
    """

    def delegates(member: Rule) -> Iterator[Rule]:
        for alternative in member.alternatives:
            match alternative.body.items:
                case (Nonterminal(name),) | (Label(item=Nonterminal(name)),):
                    yield subject.grammar.rule[name]

    found = []
    for member in reachable([rule], delegates):
        for alternative in member.alternatives:
            items = alternative.body.items
            left = len(items) > 1 and is_use_of(items[0], rule)
            right = _can_end_with(alternative.body, rule)
            if left or right:
                sign = None if is_use_of(items[left], rule) else items[left]
                tokens = tuple(subject.tokens(subject.sets.first[sign] if sign else 0))
                found.append(Operator(alternative, left, right, sign, tokens))
    contested = any(o.left for o in found) and any(o.right for o in found)
    return found if contested else []


def _can_end_with(part: Expression, rule: Rule) -> bool:
    if isinstance(part, Repeat) and part.most != 1:
        return False
    inner = parts(part)[-1:] if isinstance(part, Sequence) else parts(part)
    return is_use_of(part, rule) or any(_can_end_with(each, rule) for each in inner)


def unranked(subject: Subject, operators: list[Operator]) -> list[str]:
    return list(
        dict.fromkeys(
            token
            for operator in operators
            if not operator.alternative.precedence
            for token in operator.tokens
            if token not in subject.ranked
        )
    )


def mend_operators(subject: Subject, operators: list[Operator]) -> str | None:
    for operator in operators:
        if operator.sign is None:
            return (
                f"{quoted(operator.alternative)} has no operator to give a precedence to;"
                " let its right operand be a rule of its own that holds only the atoms"
            )
    tokens = unranked(subject, operators)
    if not tokens:
        return None
    infix = {t for o in operators if o.left and o.right for t in o.tokens}
    postfix = {t for o in operators if not o.right for t in o.tokens}
    lines: dict[tuple[int, str], list[str]] = {}
    for token in tokens:
        pattern = subject.grammar.token[token].pattern
        text = pattern.text if isinstance(pattern, Text) else token
        if text in _LEVELS and (token in infix or text.isalpha()):
            key = (_LEVELS[text], CUSTOMARY[_LEVELS[text]][0])
        elif token in infix:
            key = (len(CUSTOMARY), "left")
        elif token in postfix:
            key = (len(CUSTOMARY) + 2, "left")
        else:  # a keyword such as "lambda" takes all that follows, a sign binds tightly
            key = (-1 if text.isalpha() else len(CUSTOMARY) + 1, "right")
        lines.setdefault(key, []).append(token)
    advice = "say how they group; later lines bind tighter. For example"
    if subject.ranked:
        advice = f"give {terminals(tokens)} a place among the levels; later lines bind tighter"
    elif len(lines) == 1:
        advice = (
            "to group from the "
            + next(iter(lines))[1].replace("nonassoc", "neither side")
            + ", add"
        )
    return with_lines(
        advice, [f"%{key[1]} {' '.join(lines[key])}" for key in sorted(lines)]
    )
