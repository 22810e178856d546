"""Which notation a grammar is in, from its extension and its content."""

import re
from collections import Counter

from llgen.notations.bnf.heads import ARROW, LABEL, NUMBER, OPENING_BRACE, WORD
from llgen.notations.bnf.latex import as_printed
from llgen.notations.ebnf.scanning import MARKER

_BY_SUFFIX = {
    ".llg": "llg",
    ".lark": "lark",
    ".bnf": "bnf",
    ".iso": "iso",
    ".wirth": "wirth",
    ".w3c": "w3c",
    ".pgen": "pgen",
    ".abnf": "abnf",
    ".g4": "antlr",
}
_SIGNS = {
    "llg": (":",),
    "lark": (":",),
    "pgen": (":",),
    "iso": ("=",),
    "wirth": ("=",),
    "abnf": ("=",),
    "w3c": ("::=",),
    "bnf": ("::=", "->"),
}
# One pass, so that a quote in a comment or a comment sign in a literal misleads nothing.
_NOISE = re.compile(
    r"""
      (?P<literal> "(?>(?:\\.|[^"\\\n]){0,200})" | "[^"\n]{0,200}+" | “[^“”\n]{0,200}+”
                 | `[^`\s]{1,200}+`(?!\S) )
    | (?P<single> (?<![\w'’])(?: '[^'\n]{0,200}+' | ‘[^‘’\n]{0,200}+’ ) )
    | (?P<bracket> \[\^[^\]\n]{1,200}+\] | \[[^\]\s"'‘“(<\[][^\]\s]{0,200}+\] )
    | /\*[\s\S]*?(?:\*/|\Z) | \(\*\s[\s\S]*?(?:\*\)|\Z) | \(\*[^\n]{0,200}?\*\)
    | (?:(?<!\S)//|\#(?!x[0-9A-Fa-f]))[^\n]*+ | ^[ \t]*+;[ \t]*+\S[^\n]*+
    | (?P<directive> ^[ \t]*+%[a-z]+[^\n]*+ )
    """,
    re.VERBOSE | re.MULTILINE,
)
# What a lecture puts before a rule: labels on its line, and a heading above the first.
_LECTURE_RULE = (
    rf"(?:{OPENING_BRACE}\s*+)?(?:<[^<>\n]{{1,80}}>|{WORD})[ \t]*+(?:{ARROW})"
)
_LABELS = re.compile(
    rf"""
      (?: \A\s*+(?>(?:[^\n:]{{1,200}}[:：][ \t]*+\n\s*+){{1,3}}) | ^[ \t]*+ )
      (?:(?P<number>\[\d++\][ \t]++)|{NUMBER})? (?>(?:{LABEL}){{0,2}}) (?={_LECTURE_RULE}) (?:{OPENING_BRACE})?
    """,
    re.VERBOSE | re.MULTILINE,
)
_HEAD = re.compile(
    r"""
    ^[^\S\n]*+ (?P<number>(?:\[[\w*]{1,6}\]|\(?\d{1,6}[.):]?)[^\S\n]++)?
    (?P<name> [<⟨〈][^<>\n]{1,200}?[>⟩〉] | [?!]{0,2}[^\W\d](?>(?:[\w'′’. ]|-(?!-?>)){0,200}) )
    (?:\{[\w, ]*\}|\[[^\n:]{0,200}\]|\.-?\d+){0,3} \s{0,200}+
    """ + rf"(?P<sign> {ARROW} | [=:] )",
    re.VERBOSE | re.MULTILINE,
)
_MARKER = re.compile(rf"^[ \t]*+(?:{MARKER})", re.VERBOSE | re.MULTILINE)
_ANTLR_HEAD = re.compile(
    r"(?s)(?>(?:\s++|//[^\n]*+|/\*.*?\*/)*)(?:(?:lexer|parser)\s++)?grammar\s++\w++\s*+;"
)
_PYTHON_BLOCK = re.compile(r"(?m)^[ \t]*+%python[ \t]*+\{")
_ABNF_HEAD = re.compile(r"(?m)^[ \t]*+([A-Za-z][\w-]*+)[ \t]*+=(?![=>])")
_ABNF_CORE = re.compile(r"\b(?:ALPHA|DIGIT|HEXDIG|CRLF|SP|WSP|VCHAR|DQUOTE)\b")
_ABNF_NOISE = re.compile(
    r"""(?m)"[^"\n]*+"|<[^>\n]*+>|;[^\n]*+|^[ \t]*+%(?![xdb][0-9A-F]|x[a-f])[a-z]{3}.*"""
)
_CLASS = re.compile(
    r"#x[0-9A-Fa-f]|\[\^|\[\S{0,50}?(?<![^\W_]{2})\w-\w(?![^\W_]{2}|\w\])"
)


def detect(text: str, suffix: str) -> str:
    """The extension's notation, unless no rule has that notation's sign after its name."""
    named = _BY_SUFFIX.get(suffix.lower())
    if named == "antlr" or _ANTLR_HEAD.match(text):
        return "antlr"
    if named in (None, "llg", "lark") and _PYTHON_BLOCK.search(text):
        return named or "llg"  # its assignments would pass for rules
    if named in (None, "bnf") and _is_abnf(text):
        return "abnf"
    text, markers = _MARKER.subn("", text)
    outline = _NOISE.sub(_outline, as_printed(text, only_latex=True).text)
    outline = _LABELS.sub(r"\g<number>", outline)  # `[1]` is a sign of the W3C's
    heads = list(_HEAD.finditer(outline))
    signs = Counter(_family(head["sign"]) for head in heads)
    if markers and named in (None, "bnf") and signs.keys() == {"::="}:
        return "w3c"
    if named and (not signs or any(sign in signs for sign in _SIGNS[named])):
        plainly_w3c = named == "bnf" and _is_w3c(outline, heads, plainly=True)
        return "w3c" if plainly_w3c else named
    match signs.most_common(1):
        case [("->", _)]:
            return "bnf"
        case [("::=", _)]:
            return "w3c" if _is_w3c(outline, heads, plainly=False) else "bnf"
        case [("=", _)]:
            # BNF with no quotes stays BNF once the lines that it lacked are pasted.
            has_operators = re.search(r"(?m)^[ \t]*%operators\b", text)
            is_bnf = has_operators and not re.search("\"\"|''", outline)
            return "bnf" if is_bnf else _iso_or_wirth(outline, heads)
        case [(":", _)] if "'" in outline and not re.search(r'"|/|=>|->', outline):
            return "pgen"
    return "llg"


def is_named_by(suffix: str, notation: str) -> bool:
    """Whether a file's extension stands for just this notation."""
    return _BY_SUFFIX.get(suffix.lower()) == notation


def is_typed_by_hand(suffix: str, notation: str) -> bool:
    """Whether the file is BNF or EBNF, which is seldom written for any one tool."""
    if notation in ("llg", "pgen"):  # its rules have a colon
        return suffix.lower() in (".bnf", ".ebnf")
    return notation in ("bnf", "iso", "wirth", "w3c")


def _is_abnf(text: str) -> bool:
    """Whether it has a form that only ABNF has, and next to nothing that ABNF has not."""
    heads = _ABNF_HEAD.findall(text)
    if not heads:
        return False
    ended = re.findall(r"(?m)[;.][ \t]*+$", _ABNF_NOISE.sub(_keep_ending, text))
    bare = _ABNF_NOISE.sub(lambda noise: '""' * (noise[0][0] == '"'), text)
    if 2 * len(ended) >= len(heads) or re.search(r"::=|[(/]\*\s|\?", bare):
        return False
    if re.search(r"(?<![\w%])%(?:[xX][0-9A-Fa-f]|[dD][0-9]|[bB][01]|[si]\")", bare):
        return True
    if re.search(r"[|,{}':.]", bare):
        return False
    repeats = re.search(r"[\s(\[=](?:\d*\*\d*|\d+(?=[A-Z(]))[\w(\[\"]", bare)
    defined = {*heads, *re.findall(r"%(?:token|declare|import)\b.*?(\w+)\s", text)}
    has_core = not defined.issuperset(_ABNF_CORE.findall(bare))
    if '""' in bare:
        return bool(repeats or has_core or "/" in bare)
    return bool(repeats and has_core)


def _keep_ending(noise: re.Match[str]) -> str:
    """A semicolon with no words after it ends a rule, and begins no comment."""
    is_after_rule = (
        noise.string[max(noise.start() - 200, 0) : noise.start()]
        .rpartition("\n")[2]
        .strip()
    )
    return ";" if is_after_rule and re.fullmatch(r";\s*(\(\*.*)?", noise[0]) else " "


def _outline(noise: re.Match[str]) -> str:
    """Literals without their text, no comments, and of directives only a token's name."""
    if noise["literal"] or noise["single"]:
        return "ε" if len(noise[0]) == 2 else '""' if noise["literal"] else "''"
    if token := re.match(
        r"\s*%(?:token|declare)\s+([\w.-]+)", noise["directive"] or ""
    ):
        return f"%{token[1]}"
    return noise["bracket"] or " "


def _family(sign: str) -> str:
    return sign if sign in ":=" and sign != ":=" else "::=" if ":" in sign else "->"


def _is_w3c(outline: str, heads: list[re.Match[str]], *, plainly: bool) -> bool:
    if any(head["name"][0] in "<⟨〈" or head["sign"] != "::=" for head in heads):
        return False
    if re.search(
        r"[{}]|(?<!\S)[εϵλ](?!\S)", re.sub(r"\[[^\]\s]{1,200}+\]", "", outline)
    ):
        return False
    if _CLASS.search(outline):
        return True
    if plainly or not re.search("\"\"|''", outline):
        return False
    names = [head["name"].strip() for head in heads]
    defined = set(names)
    optional = re.finditer(r"\[(?!\s*(?i:wfc|vc)\s*:)([^\]\n]{0,200}+)\]", outline)
    if any(
        found[1] in defined or re.search("\"\"|''| ", found[1]) for found in optional
    ):
        return False
    if len(defined) < len(names):
        return False
    defined.update(re.findall(r"%([\w.-]+)", outline))
    # Bare terminals are BNF's; with an operator about, they are more likely typos.
    has_bare = any(
        word not in defined for word in re.findall(r"[^\W\d][\w.-]*+", outline)
    )
    return not has_bare or bool(re.search(r"\S[?*+]|\[|\s-\s", outline))


def _iso_or_wirth(outline: str, heads: list[re.Match[str]]) -> str:
    if not re.search(r"\"\"|''|%|[;.]\s*\Z", outline):
        return "bnf"
    spaced = any(" " in head["name"].strip() for head in heads)
    only_iso = re.search(r",|\(/|\(:|\d\s*\*|[=|(\[{]\s*+\?", outline)
    periods = len(re.findall(r"(?<!\.)\.(?!\.)", outline))
    return "iso" if spaced or only_iso or outline.count(";") > periods else "wirth"
