"""The last guard of BNF: reports what was taken for a terminal only because it is bare.

In `"let" IDENT "=" expr -- a binding`, a reader that knew no dialect would find the keywords
IDENT, `--`, `a` and `binding`. Whatever dialect the file is in, such symbols end up here.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from llgen.grammar.codes import Code
from llgen.grammar.diagnostics import Diagnostic, warning
from llgen.grammar.patterns import Text
from llgen.grammar.wording import Style, closest, is_typo, listed, operand
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.missing.guesses import (
    Guesses,
    is_quoted,
    quotes_keywords,
    uses,
)
from llgen.notations.bnf.joined.segments import is_letter_name
from llgen.notations.bnf.joined.words import OPERANDS, is_known_word
from llgen.notations.reading.prose import is_in_words
from llgen.notations.reading.syntax import Definition, Inline, is_unquoted

_MOST_COMPARED = 50  # words, each of which is compared with the name of every rule
_MOST_NAMED = 20
_MOST_SIGNS = 40
_MEANINGS = {
    ",": "joins items",
    "-": "makes an exception or a range",
    "/": "parts alternatives",
    **dict.fromkeys("!~^¬", "negates"),
    "&": "looks ahead",
    ".": "is any character",
    **dict.fromkeys(("..", "...", "…"), "makes a range or repeats"),
    ";": "ends a rule",
    **dict.fromkeys(("=", ":", ":=", "::="), "defines a rule or a label"),
    **dict.fromkeys("*+?", "repeats"),
    **dict.fromkeys(("--", "%", "#", "//"), "begins a comment"),
    "\\": "begins an escape",
    "$": "is the end of input",
}


def unquoted_symbols(
    definitions: Definitions, style: Style, guesses: Guesses
) -> Iterator[Diagnostic]:
    """One diagnostic for each kind: prose, typos, usual tokens, other words, and signs.

    In a grammar that quotes nothing, all but the typos are summed up in one note.
    """
    bare, quoted = _bare_and_quoted(definitions)
    in_words = [
        rule
        for rule in definitions.values()
        if is_in_words(rule) and (quoted or rule.name.text in guesses)
    ]
    if in_words:
        yield _prose(in_words, guesses)
    described = {rule.name.text for rule in in_words}
    bare = [use for use in bare if use.rule.name.text not in described]
    signs = [use.symbol for use in bare if not re.search(r"[^\W_]", use.word)]
    words = [u for u in bare if re.search(r"[^\W_]", u.word) and u.word not in quoted]
    is_strict = quotes_keywords(definitions)
    if typos := _typos(words, definitions, guesses, bool(quoted)):
        yield _typo_warning(typos)
    rest = [use.symbol for use in words if use not in typos]
    is_lecture = style.definer.strip() in ("->", "→") and not is_strict
    usual = [
        each
        for each in rest
        if each.text in guesses and not (is_lecture and each.text.islower())
    ]
    lines = tuple(line for each in usual for line in guesses[each.text])
    if not quoted:
        rules = (name for name, each in definitions.items() if not each.is_token)
        long = [each.span.text for each in rest if len(each.span.text) > 1]
        is_plain = is_lecture and all(
            _is_usual_terminal(w) and w.islower() for w in long
        )
        has_news = (long and not is_plain) or (not is_lecture and _has_operator(signs))
        if has_news and not all(map(is_letter_name, rules)):
            note = _inferred(usual + [w for w in rest if w not in usual], signs, lines)
            # A grammar with no sign of its own names its tokens, as one for yacc does.
            is_suspect = (
                not signs and not is_lecture and any(w.text.isupper() for w in usual)
            )
            yield replace(note, severity="warning") if is_suspect else note
        return
    if usual:
        advice = f"give it a pattern: %token {usual[0].span.text} /.../"
        found = warning(Code.UNQUOTED, _have_no_rule(usual), usual[0].span, advice)
        yield replace(found, additions=lines)
    rest = [each for each in rest if each not in usual]
    quotes_only_signs = not any(text.isalnum() for text in quoted) and not is_strict
    if odd := [
        w for w in rest if not (quotes_only_signs and _is_usual_terminal(w.span.text))
    ]:
        yield _keywords(odd)
    elif rest and not is_lecture:
        yield _inferred(rest, [], ())
    if signs:
        yield _signs(signs)


@dataclass(frozen=True, eq=False)
class _Use:
    """The first use of a bare terminal."""

    rule: Definition
    symbol: Inline

    @property
    def word(self) -> str:
        return self.symbol.span.text


def _bare_and_quoted(definitions: Definitions) -> tuple[list[_Use], set[str]]:
    bare: dict[str, _Use] = {}
    quoted: set[str] = set()
    for rule, each in uses(definitions):
        if not isinstance(each, Inline) or not isinstance(each.pattern, Text):
            continue
        if is_unquoted(each) and not _has_token(each, definitions):
            bare.setdefault(each.span.text, _Use(rule, each))
        elif is_quoted(each) and len(each.span.text) > 2:
            quoted.add(each.pattern.text)
    return list(bare.values()), quoted


def _has_token(symbol: Inline, definitions: Definitions) -> bool:
    found = definitions.get(symbol.text)
    return found is not None and found.is_token


def _has_operator(signs: Sequence[Inline]) -> bool:
    """Whether one of them would be an operator of EBNF, if the grammar quoted a literal."""
    return any(sign.span.text in ("[", "{", "?", ";") for sign in signs)


def _is_usual_terminal(word: str) -> bool:
    """One that lectures leave bare, even where they quote their signs."""
    is_short = len(word) == 1 and not word.isupper()
    return is_short or word.isdigit() or is_known_word(word) or word in OPERANDS


def _typos(
    words: Sequence[_Use], definitions: Definitions, guesses: Guesses, is_quoting: bool
) -> dict[_Use, str]:
    """The rule that each word most likely stands for, as rules spell it.

    Unless the grammar quotes its keywords, the word must be nearer.
    """
    is_strict = quotes_keywords(definitions)
    found = {}
    rules = {name: each for name, each in definitions.items() if not each.is_token}
    for use in [use for use in words if len(use.word) > 2][:_MOST_COMPARED]:
        word, own = use.word, use.rule.name.text
        # `<while> ::= while ...` and `number ::= NUMBER` are no typos.
        if word.casefold() == own.casefold() or not (near := closest(word[:80], rules)):
            continue
        is_usual = use.symbol.text in guesses
        if is_strict:
            is_meant = is_typo(word, near) or not (is_usual or word.isupper())
        else:
            is_keyword = is_known_word(word) and word not in OPERANDS
            is_token = word.isupper() and not near.isupper()
            spelling = rules[near].name.span.text
            # A sentence may well have the word `verbs` beside the rule `<verb>`.
            is_plural = word == f"{near.lower()}s" != f"{spelling}s"
            is_plain = is_keyword or is_token or (is_plural and not is_quoting)
            is_meant = (
                is_typo(word, near) and len(word) > 4 - is_quoting and not is_plain
            )
        if is_meant:
            found[use] = rules[near].name.span.text
    return found


def _typo_warning(typos: Mapping[_Use, str]) -> Diagnostic:
    (first, meant), *others = typos.items()
    word = first.word
    message = f"{word} has no rule, so it is read as a keyword; did you mean {meant}?"
    notes = (
        f"so is {use.word}, on line {use.symbol.span.line}; did you mean {rule}?"
        for use, rule in others
    )
    advice = f'correct it, or quote it if it is a keyword: "{word}"'
    found = warning(Code.UNQUOTED, message, first.symbol.span, advice)
    return replace(found, notes=tuple(notes))


def _have_no_rule(words: Sequence[Inline]) -> str:
    names = listed((each.span.text for each in words), most=_MOST_NAMED)
    if len(words) == 1:
        return f"{names} has no rule, so it matches just its own spelling"
    return f"{names} have no rule, so each matches just its own spelling"


def _keywords(words: Sequence[Inline]) -> Diagnostic:
    word = words[0].span.text
    advice = f'quote a keyword: "{word}"; or add a rule, or a line such as: %token {word} /.../'
    return warning(Code.UNQUOTED, _have_no_rule(words), words[0].span, advice)


def _inferred(
    words: Sequence[Inline], signs: Sequence[Inline], lines: tuple[str, ...]
) -> Diagnostic:
    bare = " ".join(sign.span.text for sign in signs[:_MOST_SIGNS])
    if not words:
        message = f"nothing is quoted, so these signs are terminals: {bare}"
        return Diagnostic("note", Code.UNQUOTED, message, signs[0].span)
    message = _have_no_rule(words) + f"; so do the signs {bare}" * bool(signs)
    advice = f"give a token its pattern: %token {words[0].span.text} /.../"
    span = words[0].span
    return Diagnostic(
        "note", Code.UNQUOTED, message, span, help=advice, additions=lines
    )


def _prose(rules: Sequence[Definition], guesses: Guesses) -> Diagnostic:
    assert rules[0].body is not None
    names = [rule.name.text for rule in rules]
    message = f"the words that describe {listed(names)} are read as keywords"
    advice = f"say what it matches: %token {operand(names[0])} /.../"
    lines = tuple(line for name in names for line in guesses.get(name, ()))
    found = warning(Code.UNQUOTED, message, rules[0].body.span, advice)
    return replace(found, additions=lines)


def _signs(signs: Sequence[Inline]) -> Diagnostic:
    """The first that is an operator somewhere is shown."""
    first = next((s for s in signs if s.span.text[0] in _MEANINGS), signs[0])
    text = first.span.text
    names = " ".join(each.span.text for each in signs[:_MOST_SIGNS])
    message = f"this bare {text} is read as a terminal"
    if meaning := _MEANINGS.get(text, _MEANINGS.get(text[0])):
        message += f", though in some dialects it {meaning}"
    notes = (f"the bare signs are: {names}",) * (len(signs) > 1)
    advice = (
        f'quote it if it is a terminal: "{text}"; if not, write the rule without it'
    )
    return replace(warning(Code.UNQUOTED, message, first.span, advice), notes=notes)
