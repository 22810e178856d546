"""`A - B` in a rule, where a side is more than a set."""

from dataclasses import replace

from llgen.grammar import intervals
from llgen.grammar.codes import Code
from llgen.grammar.patterns import (
    Characters,
    Either,
    Joined,
    Pattern,
    Regex,
    Repeated,
    Text,
)
from llgen.notations.assembly.definitions import Definitions, needed_by
from llgen.notations.assembly.regexes import single_characters
from llgen.notations.assembly.token_patterns import TokenPatterns
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.literals import literal
from llgen.notations.reading.syntax import (
    Difference,
    Inline,
    Item,
    Repetition,
    Symbol,
    choice,
    literal_text,
    mapped,
    names,
    sequence,
    symbols,
)
from llgen.regex import charsets, regexes
from llgen.regex.parsing import Reader

# No text holds surrogates, so they can stand for whole literals.
_STAND_INS = ((0xD800, 0xDFFF),)


def as_items(
    whole: Difference, definitions: Definitions, skips: bool, faults: Faults
) -> Item | None:
    """A word becomes one token, and anything else the terminals that spell what is left.

    `skips` says that white space is skipped. None comes with a diagnostic.
    """
    left = _terminals(whole.item, definitions)
    tokens = [s.text for s in left if s.text in definitions]
    literals = {t: s for s in left if len(t := literal_text(s)) > 1}
    if skips and literals and not tokens:
        return _of_literals(whole, definitions, literals, faults)
    if tokens and not _is_sole_use(whole, tokens, definitions):
        message = (
            f'"-" would make a second token of {tokens[0]}, which rules use as it is'
        )
        advice = (
            "make the whole rule a token, and add %contextual to tell the two apart"
        )
        faults.error(Code.UNSUPPORTED, message, whole.span, advice)
        return None
    pattern = TokenPatterns(definitions, faults, eager=False).part(whole)
    if pattern is None:
        return None
    node = Reader().read(pattern)
    is_word = skips and not intervals.contains(regexes.alphabet(node), " ")
    if not tokens and not is_word:
        return _spelled(pattern, whole, [])
    name = " ".join(whole.span.text.split())
    if regexes.widths(node)[0]:
        return Inline(name, pattern, whole.span)
    filled = Difference(whole, sequence((), whole.span), whole.span)
    pattern = TokenPatterns(definitions, faults, eager=False).part(filled)
    token = Inline(name, pattern, whole.span) if pattern else None
    return Repetition(token, 0, 1, whole.span) if token else None


def _rules(item: Item, definitions: Definitions) -> list[str]:
    used = needed_by(names(item), definitions, stop_at=lambda each: each.is_token)
    return [n for n in used if n in definitions and not definitions[n].is_token]


def _terminals(item: Item, definitions: Definitions) -> list[Symbol]:
    rules = _rules(item, definitions)
    bodies = [item, *filter(None, (definitions[name].body for name in rules))]
    return [s for body in bodies for s in symbols(body) if s.text not in rules]


def _is_sole_use(
    whole: Difference, tokens: list[str], definitions: Definitions
) -> bool:
    """Whether the left side is one token, which no rule uses anywhere else."""
    bodies = (each.body for each in definitions.values() if not each.is_token)
    uses = sum(name in tokens for body in bodies for name in names(body))
    return names(whole.item) == tokens and uses == len(list(symbols(whole.item))) == 1


def _of_literals(
    whole: Difference,
    definitions: Definitions,
    literals: dict[str, Symbol],
    faults: Faults,
) -> Item | None:
    """With white space between them, the symbols are whole literals."""
    first, last = _STAND_INS[0]
    codes = dict(zip(literals, range(first, last + 1), strict=False))

    def coded(item: Item) -> Item:
        match item:
            case Inline(pattern=Text(text)) if text in codes:
                return replace(item, pattern=Text(chr(codes[text])))
            case Inline(pattern=Characters(chars)):
                return replace(
                    item, pattern=Characters(intervals.difference(chars, _STAND_INS))
                )
        return item

    table = dict(definitions)
    for rule in map(definitions.__getitem__, _rules(whole, definitions)):
        table[rule.name.text] = replace(
            rule, body=rule.body and mapped(rule.body, coded)
        )
    pattern = TokenPatterns(table, faults, eager=False).part(mapped(whole, coded))
    return _spelled(pattern, whole, list(literals.values())) if pattern else None


def _spelled(pattern: Pattern, whole: Difference, literals: list[Symbol]) -> Item:
    span = whole.span
    match pattern:
        case Joined(parts):
            return sequence((_spelled(part, whole, literals) for part in parts), span)
        case Either(options):
            return choice(
                (_spelled(option, whole, literals) for option in options), span
            )
        case Repeated(part, least, most):
            return Repetition(_spelled(part, whole, literals), least, most, span)
        case Regex():  # a class with \w or \d, which must be cut up like any other
            pattern = Characters(single_characters(pattern) or ())
    assert isinstance(pattern, Characters)
    found: list[Item] = [
        replace(symbol, span=span)
        for code, symbol in enumerate(literals, _STAND_INS[0][0])
        if intervals.contains(pattern.ranges, chr(code))
    ]
    match (
        intervals.difference(pattern.ranges, _STAND_INS) if literals else pattern.ranges
    ):
        case ((low, high),) if low == high and literals:
            found.append(literal(chr(low), span))
        case chars if chars:
            name = charsets.spell(chars)
            name = name if name[0] == "[" else f"[{name}]"
            found.append(Inline(name, Characters(chars), span))
    return choice(found, span)
