"""From the rough pieces of a rule to one piece for each symbol."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Set
from dataclasses import replace
from itertools import groupby, pairwise

from llgen.grammar.codes import Code
from llgen.grammar.graphs import reachable
from llgen.grammar.source import Span
from llgen.notations.bnf.empty_strings import LIKE_EMPTY
from llgen.notations.bnf.joined.evidence import Layout, Vocabulary
from llgen.notations.bnf.joined.segments import Names, is_letter_name, letters_of
from llgen.notations.bnf.joined.splitter import (
    OPERATOR,
    Reading,
    Readings,
    Splitter,
    split_letters,
)
from llgen.notations.bnf.layout import RoughRule
from llgen.notations.bnf.rows import OPERATORS, has_letter_name, touch
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.quoting import ELLIPSES

_ALWAYS_ALONE = frozenset("()[]{},;")
_ONE_PRIME = str.maketrans("′’´`", "''''")


def in_stretches(
    pieces: list[Lexeme], is_name: Callable[[str], bool], quoting: bool
) -> Iterator[Lexeme]:
    """Joins what touches into one "word", as in `:=`, unless a name is in it."""

    def words(run: list[Lexeme]) -> Iterator[Lexeme]:
        if not run:
            return
        whole = cover(run[0], run[-1])
        if is_name(whole.text) or not any(is_name(piece.span.text) for piece in run):
            yield Lexeme("word", whole)
            return
        for _, group in groupby(run, lambda piece: piece.kind == "word"):
            parts = list(group)
            yield Lexeme("word", cover(parts[0], parts[-1]))

    run: list[Lexeme] = []
    for piece in pieces:
        text = piece.span.text
        alone = (quoting and text in OPERATORS) or text in _ALWAYS_ALONE
        joins = piece.kind in ("word", "sign", "marker") and not alone
        if run and not (joins and touch(run[-1], piece)):
            yield from words(run)
            run = []
        if joins:
            run.append(piece)
        elif text == "||" and quoting:
            source, start = piece.span.source, piece.span.start
            yield Lexeme("bar", Span(source, start, start + 1))
            yield Lexeme("bar", Span(source, start + 1, start + 2))
        else:
            yield piece
    yield from words(run)


def in_letters(
    rules: list[RoughRule], fixed: Set[str], faults: Faults
) -> list[RoughRule]:
    """For `%letters`. Only the rules' names and the `fixed` words stay whole."""
    names = Names({*_heads(rules), *fixed})

    def read(stretch: str) -> list[Reading]:
        kept = stretch in ELLIPSES or stretch.lower() in LIKE_EMPTY
        return [Reading((stretch,) if kept else tuple(split_letters(stretch, names)))]

    return _cut(rules, read, faults)


def in_symbols(
    rules: list[RoughRule], fixed: Set[str], faults: Faults
) -> tuple[list[RoughRule], bool]:
    """The rules as a teacher reads them, and whether they run symbols together."""
    stretches = {_text(p.span) for r in rules for p in r.pieces if p.kind == "word"}
    heads, layout = _heads(rules), _layout(rules)
    # There `args` is a typo, and not the rules `arg` and `s`.
    if layout.quotes and not layout.lettered:
        names = Names(heads)
        words = (each for each in stretches if each.isalpha() and each.islower())
        fixed = {*fixed, *(word for word in words if len(names.segments(word)) > 1)}
    fixed = {*fixed, *_listed_operators(rules)}
    splitter = Splitter(Vocabulary(stretches, heads, fixed, set(), layout))
    readings = splitter.readings()
    if hiding := _hiding_rules(rules, readings):
        splitter = Splitter(Vocabulary(stretches, heads, fixed, hiding, layout))
        readings = splitter.readings()
    if splitter.needs_no_spaces:
        _warn_of_forms(rules, fixed, faults)
    rules = _cut(rules, lambda text: readings.get(text, [Reading((text,))]), faults)
    _warn_of_joined_heads(rules, splitter.joined, faults)
    return rules, splitter.joined


def _layout(rules: list[RoughRule]) -> Layout:
    gaps = [
        (one, other)
        for rule in rules
        for one, other in pairwise(rule.pieces)
        if not touch(one, other) and "bar" not in (one.kind, other.kind)
    ]
    return Layout(
        lettered=all(has_letter_name(rule.head) for rule in rules),
        quotes=any(piece.kind == "quoted" for rule in rules for piece in rule.pieces),
        spaces_symbols=bool(gaps),
        spaces_words=any(_is_wordlike(a, -1) and _is_wordlike(b, 0) for a, b in gaps),
    )


def _listed_operators(rules: list[RoughRule]) -> Iterator[str]:
    """`R → < | <= | <>` lists operators, whereas the `<=` of `a<=S` may be two symbols."""
    for rule in rules:
        texts = {piece.span.text for piece in rule.pieces[::2]}
        is_list = len(texts) > 2 and all(p.kind == "bar" for p in rule.pieces[1::2])
        if is_list and all(OPERATOR.fullmatch(t) and not t.isalnum() for t in texts):
            yield from (text for text in texts if len(text) > 1)


def _hiding_rules(rules: list[RoughRule], readings: Readings) -> set[str]:
    """The doubtful words that, kept whole, leave a rule unreachable.

    In `S → AB | CD` with rules for A and C alone, they are AB and CD.
    """
    uses: dict[str, list[Reading]] = defaultdict(list)
    for rule in rules:
        for piece in rule.pieces:
            text = _text(piece.span)
            uses[_text(rule.head)] += readings.get(text, [Reading((text,))])

    def reached(symbols_of: Callable[[Reading], tuple[str, ...]]) -> list[str]:
        return reachable(
            [_text(rules[0].head)],
            lambda name: [s for each in uses.get(name, ()) for s in symbols_of(each)],
        )

    if_split = reached(lambda each: max(each, key=len))
    lost = (uses.keys() & if_split) - {*reached(lambda each: each.symbols)}
    return {
        each.symbols[0]
        for name in if_split
        for each in uses.get(name, ())
        if len(each.symbols) == 1 and not lost.isdisjoint(each.other)
    }


def _text(span: Span) -> str:
    return span.text.translate(_ONE_PRIME)


def _heads(rules: list[RoughRule]) -> set[str]:
    return {_text(rule.head) for rule in rules if rule.head.text[0] not in "<⟨〈"}


def _is_wordlike(piece: Lexeme, end: int) -> bool:
    character = _text(piece.span)[end]
    return piece.kind == "word" and (character.isalnum() or character == "'")


def _cut(
    rules: list[RoughRule], read: Callable[[str], list[Reading]], faults: Faults
) -> list[RoughRule]:
    doubted: set[Reading] = set()
    count = 0

    def symbols(piece: Lexeme) -> Iterator[Lexeme]:
        nonlocal count
        source, start = piece.span.source, piece.span.start
        for reading in read(_text(piece.span)):
            count += len(reading.symbols)
            faults.check_size(count, piece.span)
            if reading.other and reading not in doubted:
                doubted.add(reading)
                end = start + sum(map(len, reading.symbols))
                _warn_of_doubt(reading, Span(source, start, end), faults)
            for symbol in reading.symbols:
                yield Lexeme("word", Span(source, start, start + len(symbol)))
                start += len(symbol)

    def cut(rule: RoughRule) -> RoughRule:
        pieces = [
            symbol
            for piece in rule.pieces
            for symbol in (symbols(piece) if piece.kind == "word" else [piece])
        ]
        return replace(rule, pieces=pieces)

    return list(map(cut, rules))


def _warn_of_doubt(reading: Reading, span: Span, faults: Faults) -> None:
    several = max(reading, key=len)
    shown = "one terminal" if len(reading.symbols) == 1 else " ".join(reading.symbols)
    advice = (
        "a line %letters makes every letter a symbol, and %words keeps every word whole\n"
        f"if it is several symbols, put spaces between: {' '.join(several)}"
    )
    faults.warning(Code.JOINED_SYMBOLS, f"{span.text} is read as {shown}", span, advice)


def _warn_of_joined_heads(rules: list[RoughRule], joined: bool, faults: Faults) -> None:
    """`aB → ab` is no context-free rule, and beside a rule `S1`, `0S1` can be either."""
    symbols = {_text(piece.span) for rule in rules for piece in rule.pieces}
    symbols |= _heads(rules)
    lettered = is_letter_name(rules[0].head.text)
    for rule in rules:
        letters = letters_of(_text(rule.head))
        in_context = lettered and re.fullmatch("[a-z][A-Z][a-z]?", rule.head.text)
        if in_context or (joined and len(letters) > 1 and symbols.issuperset(letters)):
            message = (
                f"{rule.head.text} is read as the name of one rule everywhere, "
                f"and not as {' '.join(letters)}"
            )
            advice = (
                "in a context-free grammar a left side is one symbol; "
                "if this is a name, choose one that cannot be taken apart"
            )
            faults.warning(Code.JOINED_SYMBOLS, message, rule.head, advice)


def _warn_of_forms(rules: list[RoughRule], fixed: Set[str], faults: Faults) -> None:
    """Among symbols that are run together, `<S>` and `a..b` may be rows of terminals."""
    has_angled_heads = any(rule.head.text[0] in "<⟨〈" for rule in rules)
    for piece in (piece for rule in rules for piece in rule.pieces):
        text = piece.span.text
        if piece.kind == "angled":
            is_plain = has_angled_heads or text[0] != "<" or text[1:-1] in fixed
        else:  # nobody needs a range for two characters
            is_plain = piece.kind != "range" or ord(text[-1]) - ord(text[0]) > 1
        if not is_plain:
            meaning = "a name" if piece.kind == "angled" else "a range"
            advice = f"if it is several symbols, put spaces between: {' '.join(text)}"
            message = f"{text} is read as {meaning}"
            faults.warning(Code.JOINED_SYMBOLS, message, piece.span, advice)
