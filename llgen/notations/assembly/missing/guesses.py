"""The lines that would most likely define the names that a grammar leaves open."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from llgen.grammar.graphs import reachable
from llgen.grammar.patterns import Text
from llgen.grammar.wording import Style, operand
from llgen.notations.assembly.definitions import Definitions
from llgen.notations.assembly.lexical.words import few_parts, quote_around
from llgen.notations.assembly.missing.usual_tokens import (
    Usual,
    excepted_characters,
    usual_literal,
    usual_token,
)
from llgen.notations.reading.literals import quoted, with_escaped_slashes
from llgen.notations.reading.prose import is_in_words
from llgen.notations.reading.syntax import (
    Definition,
    Inline,
    Name,
    Symbol,
    is_unquoted,
    only_item,
    symbols,
)

Guesses = Mapping[str, tuple[str, ...]]

_MOST_GUESSES = 200
_INDENT = "%indent NEWLINE INDENT DEDENT"
_SKIP_IN_LINES = r"%ignore /[ \t]+/"
_SKIP = r"%ignore /\s+/"
_COMMENT = re.compile(r"(?i)(?:\w*[ _-]?)comment")
_NOTHING = ("empty", "epsilon", "eps")
# Where keywords are bare too, these may be keywords.
_TYPE_NAMES = ("int", "integer", "float", "real", "double", "string", "bool", "char")


def quotes_keywords(definitions: Definitions) -> bool:
    """Whether some rule quotes a word of two letters or more."""
    return any(
        isinstance(each, Inline)
        and isinstance(each.pattern, Text)
        and not is_unquoted(each)
        and each.span.text[0] != each.pattern.text[0]
        and re.search(r"[^\W\d_]{2}", each.pattern.text)
        for _, each in uses(definitions)
    )


def is_quoted(symbol: Symbol) -> bool:
    """Whether the file has it in quotes, unlike a terminal that a reader made up."""
    return symbol.span.text[:1] in tuple("\"'“”‘’`„") and not is_unquoted(symbol)


def uses(definitions: Definitions) -> Iterator[tuple[Definition, Symbol]]:
    """Each symbol in the file's own rules, with the rule that it stands in."""
    for rule in definitions.values():
        if rule.body and not rule.is_token and not rule.imported:
            yield from ((rule, each) for each in symbols(rule.body))


def guess_definitions(definitions: Definitions, style: Style, skips: bool) -> Guesses:
    """For each name that looks like a usual token, the lines to add to the file.

    The names are those without a definition, bare words, and rules that are only prose.
    `skips` says whether the file has an `%ignore` line of its own.
    """
    guesser = _Guesser(definitions, style, skips)
    for rule in definitions.values():
        if rule.prose or is_in_words(rule):
            prose = rule.prose or (rule.body and rule.body.span)
            guesser.guess(
                rule.name.text, rule.name.span.text, prose.text if prose else ""
            )
    for rule, symbol in uses(definitions):
        is_open = isinstance(symbol, Name) or is_unquoted(symbol)
        if is_open and symbol.text not in definitions and not is_in_words(rule):
            guesser.guess_use(symbol, rule)
    return guesser.finished()


def _is_no_token(symbol: Symbol) -> bool:
    """Whatever its name: the label of `name:value`, and the keyword of `var NAME`."""
    text, end = symbol.span.source.text, symbol.span.end
    if is_unquoted(symbol) and re.match(r"\w[:=][^\s=]|[:=]", text[end - 1 : end + 2]):
        return True
    return symbol.span.text == "var" and bool(re.match(r" +<?\w", text[end : end + 20]))


def _is_layout_rule(name: str) -> bool:
    """Whether it is a rule for comments or for white space."""
    return bool(_COMMENT.fullmatch(name)) or usual_token(name) is Usual.WHITE_SPACE


class _Guesser:
    def __init__(self, definitions: Definitions, style: Style, skips: bool) -> None:
        self._definitions = definitions
        self._style = style
        self._skips = skips
        self._quotes_keywords = quotes_keywords(definitions)
        self._kinds: dict[str, Usual] = {}
        self._spellings: dict[str, str] = {}  # as rules write each name
        self._lines: dict[str, tuple[str, ...]] = {}
        self._excepted: dict[str, str] = defaultdict(str)
        self._seen: set[str] = set()
        self._used = {symbol.text for _, symbol in uses(definitions)}

    def guess_use(self, symbol: Symbol, rule: Definition) -> None:
        name = symbol.text
        if name in self._seen or len(self._seen) > _MOST_GUESSES:
            return
        if _is_no_token(symbol):
            return
        is_keyword = isinstance(symbol, Inline) and not self._quotes_keywords
        if is_keyword and (
            name in ("var", "Var")
            or name in _TYPE_NAMES
            and "type" in rule.name.text.lower()
        ):
            return
        self._seen.add(name)
        is_whole_rule = rule.body is not None and only_item(rule.body) is symbol
        if name.strip("_") in ("INDENT", "DEDENT"):
            self._lines[name] = (_INDENT,)
        elif pattern := re.fullmatch(r"\? (?:/(.+)/|(\[\S+\][*+]?)) \?", name):
            source = with_escaped_slashes(pattern[1] or pattern[2])
            self._lines[name] = (f"%token {name} /{source}/",)
        elif name.lower() in _NOTHING and not is_keyword:
            self._lines[name] = (self._style.rule(symbol.span.text, ['""']),)
        elif text := usual_literal(name, keywords=not is_keyword):
            self._lines[name] = (f"%token {operand(name)} {text}",)
        elif is_whole_rule and (name[0] == "?" or " " in name):
            self.guess(name, symbol.span.text, rule.name.text)
        else:
            self.guess(name, symbol.span.text, "")

    def guess(self, name: str, spelling: str, description: str) -> None:
        kind = usual_token(name) or usual_token(description)
        excepted = [excepted_characters(text) for text in (name, description)]
        if kind is not None and None not in excepted:
            self._kinds[name], self._spellings[name] = kind, spelling
            self._excepted[name] = "".join(filter(None, excepted))

    def finished(self) -> Guesses:
        kinds = self._kinds
        self._tell_characters_apart()
        if Usual.FLOAT in kinds.values() and Usual.INTEGER not in kinds.values():
            kinds |= {n: Usual.INTEGER for n in kinds if kinds[n] is Usual.NUMBER}
        has_indent = any("%indent" in lines[0] for lines in self._lines.values())
        # Two tokens with one pattern cannot both be scanned, so the later is a rule.
        first = {
            usual_token(name): rule.name.span.text
            for name, rule in self._definitions.items()
            if kinds and name not in kinds and self._spells_a_word(rule)
        }
        for name in sorted(kinds, key=lambda name: "ident" not in name.lower()):
            kind, spelling = kinds[name], self._spellings[name]
            can_be_rule = name[0] != "?" and name not in self._definitions
            if has_indent and name == "NEWLINE":
                self._lines[name] = (_INDENT,)
            elif can_be_rule and kind is Usual.BOOLEAN:  # as keywords, they beat a name
                self._lines[name] = (self._style.rule(spelling, [kind.value]),)
            elif can_be_rule and kind in first and kind is not Usual.CHARACTER:
                self._lines[name] = (self._style.rule(spelling, [first[kind]]),)
            else:
                first.setdefault(kind, spelling)
                # In `<digit> ::= any digit`, a `%token digit` would be about the bare word.
                has_namesake = spelling[0] == "<" and quoted(name) in self._used
                token = spelling if has_namesake else operand(name)
                self._lines[name] = (f"%token {token} {self._pattern(name)}",)
                if kind is Usual.NEWLINE and not self._skips:
                    self._lines[name] += (_SKIP_IN_LINES,)
        self._skip_unused_rules()
        return self._lines

    def _spells_a_word(self, rule: Definition) -> bool:
        """Unlike `name ::= IDENT` and `variable ::= name "[" index "]"`."""
        inside = few_parts(rule.name.text, self._definitions)
        if inside is None:
            return False
        has_letters = any(usual_token(n) in (Usual.LETTER, Usual.DIGIT) for n in inside)
        return has_letters or re.search(r"\w-\w\]|/$", rule.text) is not None

    def _names_in(self, name: str) -> list[str]:
        rule = self._definitions.get(name)
        inside = symbols(rule.body) if rule and rule.body else ()
        return [s.text for s in inside if isinstance(s, Name) or s.text in self._seen]

    def _tell_characters_apart(self) -> None:
        """A CHAR between quotes or in a loop is any character, and elsewhere a literal."""
        if Usual.CHARACTER not in self._kinds.values():
            return
        holders: dict[str, list[str]] = defaultdict(list)  # by the quote that ends them
        for name, rule in self._definitions.items():
            for option in rule.body.options if rule.body else ():
                quote = quote_around(option)
                is_one = len(option.items) == 3 and "char" in name.lower()
                if quote or "comment" in name.lower():
                    holders["" if is_one else quote].append(name)
        in_words: set[str] = set()
        for quote, rules in holders.items():
            for name in reachable(rules, self._names_in):
                in_words.add(name)
                self._excepted[name] += quote
        has_string = Usual.STRING in self._kinds.values()
        for name, kind in self._kinds.items():
            is_plain = re.fullmatch("(?i)char(acter)?", name) and name not in in_words
            if kind is Usual.CHARACTER and is_plain and has_string:
                self._kinds[name] = Usual.CHARACTER_LITERAL

    def _pattern(self, name: str) -> str:
        if self._kinds[name] is not Usual.CHARACTER:
            return self._kinds[name].value
        excepted = sorted(set(self._excepted[name]) - {"\n"})
        members = "".join("\\" * (c in "\\]/[") + c for c in excepted)
        return f"/[^\\n{members}]/"

    def _skip_unused_rules(self) -> None:
        """A rule for comments or white space that no other uses is meant to be skipped."""
        has_lines = Usual.NEWLINE in self._kinds.values() or any(
            symbol.text == r'"\n"' and not _is_layout_rule(rule.name.text)
            for rule, symbol in uses(self._definitions)
        )
        for name, rule in list(self._definitions.items())[1:]:
            if name in self._used or rule.is_token or self._skips:
                continue
            skip = _SKIP_IN_LINES if has_lines else _SKIP
            if _COMMENT.fullmatch(name):
                self._lines[name] = (f"%ignore {operand(name)}", skip)
            elif usual_token(name) is Usual.WHITE_SPACE:
                self._lines[name] = (f"%ignore {operand(name)}",)
