"""The patterns that names such as IDENT, `<int literal>` and `? any letter ?` usually have."""

import re
from enum import Enum

from llgen.notations.reading.literals import quoted


class Usual(Enum):
    """A kind of token, with its pattern as a `%token` line spells it."""

    IDENTIFIER = "/[A-Za-z_][A-Za-z0-9_]*/"
    NUMBER = r"/[0-9]+(\.[0-9]+)?/"
    INTEGER = "/[0-9]+/"
    FLOAT = r"/[0-9]+\.[0-9]+/"
    HEX_NUMBER = "/0[xX][0-9A-Fa-f]+/"
    STRING = r'/"([^"\\\n]|\\.)*"/'
    CHARACTER_LITERAL = r"/'([^'\\\n]|\\.)'/"
    BOOLEAN = '"true" | "false"'
    NEWLINE = r"/(\r?\n[ \t]*)+/"
    WHITE_SPACE = r"/\s/"
    LETTER = "/[A-Za-z]/"
    LOWER_CASE = "/[a-z]/"
    UPPER_CASE = "/[A-Z]/"
    LETTER_OR_DIGIT = "/[A-Za-z0-9]/"
    DIGIT = "/[0-9]/"
    DIGIT_BUT_ZERO = "/[1-9]/"
    HEX_DIGIT = "/[0-9A-Fa-f]/"
    CHARACTER = r"/[^\n]/"


# Each is matched against the words of a name, run together. The first match counts.
_SPELLINGS = {
    Usual.HEX_DIGIT: "hex(adecimal)?(dig(it)?|char)|xdigit|isxdigit",
    Usual.DIGIT_BUT_ZERO: "nonzero(digit)?",
    Usual.DIGIT: "(dec(imal)?|is|numeric)?digit(0?9)?|numericchar(acter)?",
    Usual.LETTER_OR_DIGIT: "al(pha)?num(b?eric)?(char(acter)?)?|letterordigit",
    Usual.LOWER_CASE: "lower(case)?(letter|char|alpha)?|smallletter",
    Usual.UPPER_CASE: "upper(case)?(letter|char|alpha)?|capital(letter)?",
    Usual.LETTER: "(is)?(letter|alpha(bet(ic(al)?)?)?(char(acter)?|letter)?)",
    Usual.HEX_NUMBER: "hex(adecimal)?(num(ber)?|int(eger)?)?",
    Usual.FLOAT: "(float(ing)?(point)?|real|double|decimal)(num(ber)?)?",
    Usual.INTEGER: "(u|unsigned|signed|dec(imal)?)?int(eger)?(num(ber)?)?|digits|nat(ural)?",
    Usual.NUMBER: "num(ber|eric|eral)?|constant",
    Usual.STRING: "(quoted)?str(ing)?",
    Usual.BOOLEAN: "bool(ean)?",
    Usual.NEWLINE: "newline|nl|eol|endofline|linebreak|lineend|linefeed|cr|lf|crlf",
    Usual.WHITE_SPACE: "(white|is)?space(char(acter)?)?|ws|blank",
    Usual.CHARACTER: "(string|str|printable|source)*(char(acters?)?|codepoint)|anything|unicode|any",
    Usual.IDENTIFIER: r"(lc|uc)?id|\w*ident(ifier)?|\w*name|var(iable)?(id)?|symbol|word|label|letters",
}
_LITERAL_WORDS = {"literal", "lit", "const", "constant", "value", "val"}
_IDLE_WORDS = {"a", "an", "the", "any", "all", "valid", "single", "one", "token", "tok"}
_IDLE_WORDS |= {
    "t",
    "tk",
    "ascii",
    "unicode",
    "english",
    "latin",
    "utf",
    "8",
    "visible",
}
_SIGNS = {
    "l(eft)?paren|open(ing)?paren(thesis)?|lpar|leftparenthesis": "(",
    "r(ight)?paren|clos(e|ing)paren(thesis)?|rpar|rightparenthesis": ")",
    "(l|left|open)(brace|curly)": "{",
    "(r|right|close)(brace|curly)": "}",
    "(l|left|open)(brack(et)?|square)": "[",
    "(r|right|close)(brack(et)?|square)": "]",
    "semi(colon)?": ";",
    "colon": ":",
    "comma": ",",
    "dot|period": ".",
    "equals?|assign": "=",
    "plus": "+",
    "minus": "-",
    "star|asterisk|times|mul(t|tiply)?": "*",
    "slash|div(ide)?": "/",
    "percent": "%",
    "caret": "^",
    "bang": "!",
    "arrow": "->",
    "lt": "<",
    "gt": ">",
    "pipe": "|",
    "underscore": "_",
    "backslash": "\\",
    "(d|double)quote": '"',
    "(s|single)quote|apostrophe": "'",
    "tab": "\t",
    "space": " ",
}
_KEYWORD_MARKS = {"kw", "keyword"}
_KEYWORDS = re.compile(
    "if|then|else|elif|while|do|for|in|return|break|continue|let|def|fn|func|extern"
    "|begin|end|true|false|null|nil|and|or|not|print|struct|class|import"
)
_EXCEPTION = re.compile(r"(?i)except(?:ing)?|excluding|but(?: not)?|other than|\bnot\b")
_EXCEPTED = re.compile(
    r"""(?xi) "(?P<one>\\?.)" | '(?P<other>\\?.)' | "[^"\s]{2,}" | (?P<line>new[ _]?lines?|line[ ]\w+|eol|\\n)
      | (?P<single>single[ _]quotes?) | (?P<quote>(?:double[ _]|d_)?quotes?|") | (?P<slash>backslash)
      | (?P<idle>\b(?:an?|the|for|and|or|nor)\b) | \w+ """
)


def words_of(name: str) -> list[str]:
    """`IntLiteral`, `INT_LITERAL` and `int-literal` all give int and literal."""
    parts = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", name)
    return [part.lower() for part in parts]


def usual_token(name: str) -> Usual | None:
    """The kind of token that a name or a few words of prose most likely stand for."""
    described, *excepted = _EXCEPTION.split(name, maxsplit=1)
    words = words_of(described)
    if excepted and words == ["all"]:
        return Usual.CHARACTER
    words = [word for word in words if word not in _IDLE_WORDS] or words[-1:]
    core = "".join(word for word in words if word not in _LITERAL_WORDS)
    plain = re.sub(r"(?<=.{3})(?:literal|lit|const)$", "", core) or "".join(words)
    is_literal = plain != "".join(words)
    for kind, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, plain) and not (
            is_literal and kind is Usual.IDENTIFIER
        ):
            return (
                Usual.CHARACTER_LITERAL
                if is_literal and kind is Usual.CHARACTER
                else kind
            )
    return None


def usual_literal(name: str, *, keywords: bool) -> str | None:
    """`"("` for LPAREN, and `"while"` for KW_WHILE or, with `keywords`, for WHILE."""
    words = words_of(name)
    word = "".join(
        w for w in words if w not in ("t", "tk", "tok", "token", *_KEYWORD_MARKS)
    )
    is_marked = not _KEYWORD_MARKS.isdisjoint(words)
    if (keywords or is_marked) and name != word and _KEYWORDS.fullmatch(word):
        return quoted(word)
    signs = (sign for spelling, sign in _SIGNS.items() if re.fullmatch(spelling, word))
    return next(map(quoted, signs), None)


def excepted_characters(prose: str) -> str | None:
    """`"` for `any character except '"'`. None if the words cannot be made out."""
    _, *rest = _EXCEPTION.split(prose, maxsplit=1)
    found = ""
    for each in _EXCEPTED.finditer(rest[0].replace("_", " ") if rest else ""):
        written = each["one"] or each["other"] or ""
        known = {"line": "\n", "single": "'", "quote": '"', "slash": "\\", "idle": ""}
        if not written and each.lastgroup not in known:
            return None
        found += (
            "\n" if written == "\\n" else written[-1:] or known[each.lastgroup or ""]
        )
    return found
