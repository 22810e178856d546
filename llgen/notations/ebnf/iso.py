"""The reader of ISO/IEC 14977: `long name = b, {c}, 3 * "d", ? special ?;`"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from llgen.grammar.source import Source, Span
from llgen.notations.ebnf import scanning
from llgen.notations.reading.faults import Faults
from llgen.notations.reading.lexemes import Lexeme, cover
from llgen.notations.reading.quoting import CODE_POINT, PLAIN, plain_text
from llgen.notations.reading.syntax import Draft, Mode, Name

_ISO = scanning.Dialect(
    "iso",
    marks={
        **{mark: mark for mark in "[]{},"},
        **{"(/": "[", "/)": "]", "(:": "{", ":)": "}", "/": "|", "!": "|", ".": "END"},
        **dict.fromkeys(("=", ":=", "::=", "→"), "DEFINE"),
    },
    literal=PLAIN,
    text=plain_text,
    character_class=CODE_POINT,
    # Straight after an item, a question mark is the postfix operator.
    special=r"""(?<![\w)\]}"'>]) \? [^?]{0,500}+ \?""",
)
_BEGINS_FACTOR = ("NAME", "LITERAL", "NUMBER", "(", "[", "{")
_MOST_WORDS = 20  # in one name


def read(source: Source) -> Draft:
    faults = Faults()
    lexemes, directives = scanning.scan(source, _ISO, faults)
    runs = list(_runs(lexemes))
    defined = scanning.defined_names([_joined(run) for run in runs], directives)
    names = _Names(defined, has_commas=any(each.kind == "," for each in lexemes))
    lexemes = [lexeme for run in runs for lexeme in names.of(run)]
    lexemes = list(scanning.with_exceptions(lexemes, set(defined)))
    for index, lexeme in enumerate(lexemes):
        following = lexemes[index + 1].kind if index + 1 < len(lexemes) else ""
        ends = following not in _BEGINS_FACTOR or _begins_rule(lexemes, index + 1)
        if lexeme.kind == "-" and ends and following != "EMPTY":
            lexemes[index] = Lexeme("EXCEPT_EMPTY", lexeme.span)
    rules = scanning.parse_rules(lexemes, _ISO, faults, _begins_rule)
    # The standard lets several rules define one name.
    repeated = [replace(rule, mode=Mode.REPEAT) for rule in rules]
    return scanning.draft(source, _ISO, repeated, directives, lexemes, faults)


def _begins_rule(lexemes: Sequence[Lexeme], index: int) -> bool:
    return scanning.is_head(lexemes, index) and scanning.begins_line(lexemes, index)


def _runs(lexemes: Sequence[Lexeme]) -> Iterator[Sequence[Lexeme]]:
    """Each run of words, and each other lexeme alone. A head begins on its own line."""
    start = 0
    while start < len(lexemes):
        end = start + 1
        while _is_word(lexemes[start]) and _continues_name(lexemes, end):
            end += 1
        if end < len(lexemes) and lexemes[end].kind == "DEFINE":
            lines = [
                i for i in range(start + 1, end) if scanning.begins_line(lexemes, i)
            ]
            if lines:
                yield lexemes[start : lines[-1]]
                start = lines[-1]
        yield lexemes[start:end]
        start = end


def _is_word(lexeme: Lexeme) -> bool:
    return lexeme.kind == "NAME" and lexeme.span.text[0] not in "?<⟨〈$"


def _continues_name(lexemes: Sequence[Lexeme], index: int) -> bool:
    match lexemes[index : index + 2]:
        case [Lexeme("NUMBER"), *rest]:
            return not rest or rest[0].kind != "*"
        case [word, *_]:
            return _is_word(word)
    return False


def _joined(run: Sequence[Lexeme], name: str | None = None) -> Lexeme:
    if len(run) == 1 and name is None:
        return run[0]
    span = cover(run[0], run[-1])
    return Lexeme("NAME", span, Name(name or _words(run), span))


def _words(run: Sequence[Lexeme]) -> str:
    return " ".join(lexeme.span.text for lexeme in run)


class _Names:
    """Tells a name with spaces from several names with no commas between them."""

    def __init__(self, defined: list[str], has_commas: bool) -> None:
        self._defined = set(defined)
        self._by_letters = {name.replace(" ", ""): name for name in reversed(defined)}
        self._has_commas = has_commas

    def of(self, run: Sequence[Lexeme]) -> list[Lexeme]:
        words = _words(run)
        if not _is_word(run[0]) or words in self._defined:
            return [_joined(run)]
        # In the standard, the spaces in a name do not count.
        same = self._by_letters.get(words.replace(" ", ""))
        parts = self._split(run)
        all_defined = all(_words(part) in self._defined for part in parts)
        if same and (self._has_commas or not all_defined):
            return [_joined(run, same)]
        whole = cover(run[0], run[-1])
        if not all_defined and (cut := scanning.around_hyphen(whole, self._is_name)):
            return [self._name(cut[0]), Lexeme("-", cut[1]), self._name(cut[2])]
        if self._has_commas and not all_defined:
            return [_joined(run)]
        return [_joined(part) for part in parts]

    def _is_name(self, text: str) -> bool:
        return "".join(text.split()) in self._by_letters

    def _name(self, span: Span) -> Lexeme:
        name = self._by_letters["".join(span.text.split())]
        return Lexeme("NAME", span, Name(name, span))

    def _split(self, run: Sequence[Lexeme]) -> list[Sequence[Lexeme]]:
        """The longest defined name at each point, or else one word."""
        parts, start = [], 0
        while start < len(run):
            ends = range(min(len(run), start + _MOST_WORDS), start, -1)
            known = (end for end in ends if _words(run[start:end]) in self._defined)
            end = next(known, start + 1)
            parts.append(run[start:end])
            start = end
        return parts
