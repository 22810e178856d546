"""Tells a comment after a BNF rule from the terminals `#`, `//`, `--` and `;`."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, takewhile

from llgen.grammar.codes import Code
from llgen.grammar.source import Span
from llgen.notations.bnf.heads import PRIMES
from llgen.notations.bnf.layout import RoughRule, begins_line, is_set_off
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme


def without_comments(
    rules: list[RoughRule], faults: Faults, mixed: bool
) -> tuple[list[RoughRule], bool]:
    """The rules without comments and line ends, and whether they quote their literals.

    A `mixed` grammar is known to quote them.
    """
    certain = [
        piece
        for rule in rules
        for line in _lines(rule)
        for piece in takewhile(lambda piece: piece.kind != "marker", line)
    ]
    quoting = mixed or any(p.kind == "quoted" and len(p.span.text) > 2 for p in certain)
    known = {piece.span.text for piece in certain} | {rule.head.text for rule in rules}
    cleaned = []
    for rule in rules:
        pieces: list[Lexeme] = []
        for line in _lines(rule):
            pieces += line[: _comment_start(line, known, quoting, faults)]
        cleaned.append(replace(rule, pieces=pieces))
    quoting = mixed or any(
        piece.kind == "quoted" and len(piece.span.text) > 2
        for rule in cleaned
        for piece in rule.pieces
    )
    return cleaned, quoting


def without_terminators(rules: list[RoughRule], faults: Faults) -> list[RoughRule]:
    """In a grammar that quotes its literals, a last ";" or "." ends a rule.

    If few rules end so, and the grammar leaves other signs bare too, it is a terminal.
    """
    ended = [rule for rule in rules if _has_terminator(rule)]
    if [rule.pieces[-1].span.text for rule in ended] == ["."] and _is_alone(ended[0]):
        return rules  # it is "any character", which the last guard reports
    bodies = [r.pieces[:-1] if _has_terminator(r) else r.pieces for r in rules]
    pieces = [piece for body in bodies for piece in body]
    signs = {p.span.text for p in pieces if p.kind in ("sign", "marker")}
    is_quoted = any(p.kind == "quoted" and p.span.text[1:-1] == ";" for p in pieces)
    is_habit = len(ended) == len(rules) or (4 * len(ended) >= 3 * len(rules) > 9)
    if not is_habit and not signs <= set("()[]{}*+?.…"):
        return rules
    # Where other rules quote it, the rare bare one may have lost its quotes.
    if ended and (4 if is_quoted else 2) * len(ended) <= len(rules):
        mark = ended[0].pieces[-1].span
        message = f'this "{mark.text}" is read as the end of the rule'
        advice = f'for a terminal write "{mark.text}"; otherwise leave it out'
        faults.warning(Code.SYNTAX, message, mark, advice)
    return [
        replace(rule, pieces=body) for rule, body in zip(rules, bodies, strict=True)
    ]


def _is_alone(rule: RoughRule) -> bool:
    """Whether the last piece is a whole alternative."""
    return all(piece.kind == "bar" for piece in rule.pieces[-2:-1])


def _has_terminator(rule: RoughRule) -> bool:
    last = "".join(piece.span.text for piece in rule.pieces[-2:])
    return (
        bool(rule.pieces) and rule.pieces[-1].span.text in (";", ".") and last != ".."
    )


def _lines(rule: RoughRule) -> Iterator[list[Lexeme]]:
    for is_end, line in groupby(rule.pieces, lambda piece: piece.kind == "line"):
        if not is_end:
            yield list(line)


def _comment_start(
    line: list[Lexeme], known: set[str], quoting: bool, faults: Faults
) -> int:
    """Where the comment begins, or the line's length.

    A sign begins a comment if prose follows: words that the grammar uses nowhere else.
    Where literals are bare such words might be terminals, so it takes more evidence.
    """
    markers = [index for index, piece in enumerate(line) if piece.kind == "marker"]
    for index in markers[:20]:
        span, rest = line[index].span, line[index + 1 :]
        words = [piece.span.text for piece in rest if piece.kind == "word"]
        prose = sum(word not in known and len(word) > 1 for word in words)
        set_off = is_set_off(span)
        opens = not index or line[index - 1].kind == "bar"
        goes_on = any(piece.kind in ("bar", "angled") for piece in rest)
        if span.text in ("--", "%"):
            if _is_dashed_comment(line, index, prose, quoting):
                return index
            continue
        if (
            opens
            and not quoting
            and not _is_own_line(line, index)
            and _opens_formula(span, rest)
        ):
            continue
        if quoting:
            if span.text != ";" or prose or (rest and set_off):
                return index
        elif _is_own_line(line, index) and not prose and rest:
            if not any(piece.kind in ("word", "angled") for piece in rest):
                return index
            _warn_of_terminals(span, "take out the spaces before it", faults)
        elif opens and not set_off:
            continue
        elif set_off and (prose or (words and span.text != ";" and not opens)):
            return index
        elif span.text == ";" or goes_on or not prose:
            continue
        elif prose > 1:
            return index
        else:
            _warn_of_terminals(span, "put two spaces before it", faults)
    return len(line)


def _is_dashed_comment(
    line: list[Lexeme], index: int, prose: int, quoting: bool
) -> bool:
    """`-- two words`, unlike the decrement of `-- <name>` and `<name> --`."""
    rest = [piece for piece in line[index + 1 :] if piece.span.text != "-"]
    has_words = bool(rest) and rest[0].kind == "word"
    touches = bool(rest) and rest[0].span.start == line[index].span.end
    if touches and not quoting:  # as in `E → --E`
        return False
    if _is_own_line(line, index):
        return quoting or prose > 0 or len(line) > len(rest) + 1
    if not index or line[index - 1].kind == "bar":
        return has_words and prose > 1
    if is_set_off(line[index].span):
        return bool(rest) and (quoting or prose > 0)
    return prose > 1 or (quoting and has_words and prose > 0)


def _opens_formula(marker: Span, rest: list[Lexeme]) -> bool:
    """As in `L → ;SL'`: it touches a few letters that end in a capital or a prime."""
    if not rest or rest[0].span.start != marker.end:
        return False
    text = rest[0].span.text
    return len(text.rstrip(PRIMES)) <= 3 and (text[-1].isupper() or text[-1] in PRIMES)


def _is_own_line(line: list[Lexeme], index: int) -> bool:
    span = line[index].span
    return not index and begins_line(span.source.text, span.start)


def _warn_of_terminals(span: Span, fix: str, faults: Faults) -> None:
    message = f'"{span.text}" and what follows it are read as symbols'
    faults.warning(Code.SYNTAX, message, span, f"if it begins a comment, {fix}")
