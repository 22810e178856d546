"""Text in, tokens out."""

import pickle
import re
import sys

import pytest

from llgen.grammar import intervals
from llgen.grammar.patterns import Regex, Text
from llgen.lexing.bulk import Bulk
from llgen.regex import unicode
from llgen.regex.parsing import Reader
from tests.lexing.scanners import (
    built,
    grammar_of,
    kinds,
    plan,
    scanned,
    scanner_for,
    scanner_of,
    stepped,
    token,
)


def grammar(tokens):
    names = dict.fromkeys(re.findall(r"(?m)^([A-Z]+)[.:]", tokens))
    return f"start: ({' | '.join(names)})*\n{tokens}\n"


JSON = grammar(r"""
STRING: /"([^"\\\n]|\\.)*"/
NUMBER: /-?[0-9]+(\.[0-9]+)?/
COMMA: ","
%ignore /\s+/""")
C = grammar(r"""
SLASH: "/"
STAR: "*"
NAME: /[a-z]+/
%ignore /\/\*(.|\n)*?\*\//
%ignore /\/\/.*/
%ignore " " """)


@pytest.mark.parametrize(
    ("tokens", "text", "expected"),
    [
        ('A: "+" | "a_long_one"\nB: "+="', "+=", "B"),
        ('OP: "+" | "+="', "+=+", "OP OP"),
        ('ABC: "ABC"\n%ignore "A"', "AABCA", "ABC"),
        ('NAME: /[a-z]+/\nKEY: "class"\n%ignore " "', "classic class", "NAME KEY"),
        ("X: /ab*/\nY: /ac*/", "accaab", "Y X X"),
        ('NAME.2: /[a-z]+/\nKEY: "if" | "1"', "if1", "NAME KEY"),
        ('X: /(a)(b)\\1/\nY: /(c)\\1/\nZ: "c"', "abaccc", "X Y Z"),
        ("X: /(?P<n>x)(?P=n)/\nY: /(?P<n>y)(?P=n)/", "xxyy", "X Y"),
        ("X: /(?i)x/\nY: /y/", "XxyY", "X X Y $bad"),
        ("X: /(?<=a)b/\nY: /[ab]/", "abb", "Y X Y"),
        ("X: /a b # c/x\nY: / /", "ab ab", "X Y X"),
        ('X: /a|ab/\nB: "b"', "ab", "X B"),
        ('X: ("a" | "ab") "bcd"?\nY: /[b-d]/', "abcdab", "X X"),
        ('X: ("a" | "ab" | "bcc")+\nY: "c"', "aabccc", "X Y"),
        ('S: "\'" /.*?/ "\'" "i"?', "'a''b'i", "S S"),
        ('K: "select"i\nN: /\\w+/\n%ignore " "', "SELECT ſelect selects", "K K N"),
        ('K: "ask"i\nN: /[a-z]+/', "aſkaasks", "K N"),
        ('A: /\\w+(?=\\()/\nB: /\\w+/\nC: "("', "f(f", "A C B"),
        ('N: /[a-z]+/\nH: /[0-9a-f]+/\n%ignore " "', "face1 faces ad", "H N N"),
    ],
)
def test_the_longest_match_wins(tokens, text, expected):
    assert kinds(scanner_for(grammar(tokens)), text) == expected


@pytest.mark.parametrize(
    "tokens",
    [
        "%import common (INT, FLOAT, CNAME, ESCAPED_STRING, C_COMMENT, WS)\n"
        'start: INT FLOAT CNAME ESCAPED_STRING "/" "." ".." "if" "else"i\n'
        "%ignore C_COMMENT\n%ignore WS",
        grammar(r"""
NAME: /[^\W\d]\w*/
SHORT: /([ub]?r?)("(?!"").*?(?<!\\)(\\\\)*?"|'(?!'').*?(?<!\\)(\\\\)*?')/i
LONG: /([ub]?r?)('{3}.*?(?<!\\)(\\\\)*?'{3})/is
INT: /[1-9]\d*|0(?![1-9])/
FLOAT: /\d+\.\d*/"""),
        grammar("IF: /if\\b/\nNAME: /\\w+/\nSTRING: /([\"']).*?\\1/"),
        grammar("NL: (/\\n */ | COMMENT)+\n%ignore COMMENT") + "COMMENT: /#.*/",
        '%contextual\nstart: N ("<" | "<=" | "=") N\nN: /[0-9]+/\n%ignore " "',
        C,
        JSON,
    ],
)
def test_usual_tokens_are_scanned_in_bulk(tokens):
    assert isinstance(plan(tokens).method, Bulk)
    assert plan(tokens).diagnostics == ()


@pytest.mark.parametrize(
    "text",
    ['"""', "'\"", "\\", "{{ x }}", "\n", "\r", "\u2028", "\ud800", "\0", "[^-]"],
)
def test_grammar_text_stays_text(text):
    pattern = Regex(f"<{re.escape(text)}[{re.escape(text)}]")
    tokens = [token("A", Text(text)), token("B", pattern)]
    lexer = built(scanner_of(grammar_of(tokens)))
    assert kinds(lexer, f"{text}<{text}{text[0]}") == "A B"


@pytest.mark.parametrize(
    "source",
    [
        r"\w",
        r"[^\d\s]",
        r"(?a)\W",
        "(?i)k",
        "(?i)[^a-z]",
        r"(?i)[\xdf-\u03c3]",
        "(?ai)s",
    ],
)
def test_a_class_has_the_characters_that_re_gives_it(source):
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    runs = re.finditer(source + "+", everything)
    expected = intervals.union((run.start(), run.end() - 1) for run in runs)
    chars = Reader().read(Regex(source)).chars
    oldest, latest = unicode.without_twins(chars), unicode.in_latest_version(chars)
    assert not intervals.difference(intervals.intersection(oldest, latest), expected)
    assert not intervals.difference(expected, intervals.union(oldest + latest))


def test_scanning_stops_at_the_first_bad_text():
    source = scanner_for(JSON).scan("1 2\n @ 3", None, "start")
    assert source.count == 3
    assert source.kinds[2:] == [1] + [0] * 17
    assert (source.start(2), source.line(2), source.column(2)) == (5, 2, 2)
    assert source.start(3) == source.end(40) == 8


def test_reading_goes_on_after_bad_text():
    lexer = scanner_for(JSON)
    text = '@@-1 "a, b\r\n,'
    assert stepped(lexer, text, past_bad=True) == [
        ("$bad", 0, 2),
        ("NUMBER", 2, 4),
        ("$bad", 5, 10),
        ("COMMA", 12, 13),
    ]
    assert lexer.scan(text, None, "start").complaint is None
    assert lexer.scan(text[5:], None, "start").complaint.startswith(
        "unterminated STRING"
    )


def test_text_that_fails_again_and_again_is_not_searched_again():
    """Each of these would take minutes in quadratic time."""
    quotes = '"' + '\\"' * 200_000
    assert scanned(scanner_for(JSON), quotes) == [("$bad", 0, 0)]
    assert stepped(scanner_for(JSON), quotes, past_bad=True) == [("$bad", 0, 400_001)]
    lines = scanner_for(grammar('S: /"([^"\\\\]|\\\\.)*"/\nT: /a+b/\n%ignore /\\s/'))
    assert len(stepped(lines, '"' + '\\"\n' * 30_000, past_bad=True)) < 200
    assert stepped(lines, "a" * 200_000, past_bad=True) == [("$bad", 0, 200_000)]
    assert (
        kinds(scanner_for(C), "/**/" + "/* " * 30_000)
        == "SLASH STAR " * 29_999 + "SLASH STAR"
    )


def test_a_source_pickles_without_its_lexer():
    source = scanner_for(JSON).scan('1,\n "a"', "f.json", "start")
    data = pickle.dumps(source)
    copy = pickle.loads(data)
    assert b"Lexer" not in data
    assert (copy.kinds, copy.texts) == (source.kinds, source.texts)
    assert (copy.filename, copy.line(2), copy.column(2), copy.end(2)) == (
        "f.json",
        2,
        2,
        7,
    )


def test_overlapping_characters_are_cut_into_pieces():
    scanner = plan("a ::= [a-z] [a-f0-9] 'e'", "w3c")
    names, masks = scanner.vocabulary.names, scanner.vocabulary.masks
    source = built(scanner).scan("zae1", None, "a")
    takers = [
        [name for name in ("[a-z]", "[a-f0-9]", '"e"') if masks[name] >> kind & 1]
        for kind in source.kinds[:4]
    ]
    assert takers == [
        ["[a-z]"],
        ["[a-z]", "[a-f0-9]"],
        ["[a-z]", "[a-f0-9]", '"e"'],
        ["[a-f0-9]"],
    ]
    assert [names[kind] for kind in source.kinds[:4]] == [
        "[a-z]",
        "[a-df]",
        '"e"',
        "[a-f0-9]",
    ]


def test_an_identifier_takes_a_soft_keyword():
    vocabulary = plan('%soft "match"\nstart: "match" "if" N\nN: /[a-z]+/').vocabulary
    masks = vocabulary.masks
    assert vocabulary.soft == masks['"match"']
    assert masks["N"] & masks['"match"']
    assert not masks["N"] & masks['"if"']
