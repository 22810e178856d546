"""Modes and commands in a .llg grammar."""

import pytest

import llgen
from llgen.notations import read_text
from llgen.notations.printing import print_grammar

STRINGS = r"""
start: item*
item: NAME | QUOTE (TEXT | HOLE item* "}")* QUOTE | NOTE
NAME: /[a-z]+(?![0-9])/
QUOTE: "\"" -> push(string)
CLOSE: "}" -> pop
OPEN_NOTE: "<" -> more, push(note)
%ignore " "

%mode string
END_QUOTE: "\"" -> type(QUOTE), pop
HOLE: "${" -> push(default)
TEXT: /[^"$]+/ | "$"

%mode note
NOTE: ">" -> pop
IN_NOTE: /[^>]/ -> more
"""


@pytest.fixture(scope="module")
def strings(parser_for):
    return parser_for(STRINGS)


def test_each_mode_has_its_own_tokens(strings):
    tokens = strings.tokenize('a "b $ ${c "d"}" <e f>')
    assert [(token.kind, token.text, token.start) for token in tokens] == [
        ("NAME", "a", 0),
        ("QUOTE", '"', 2),
        ("TEXT", "b ", 3),
        ("TEXT", "$", 5),
        ("TEXT", " ", 6),
        ("HOLE", "${", 7),
        ("NAME", "c", 9),
        ("QUOTE", '"', 11),
        ("TEXT", "d", 12),
        ("QUOTE", '"', 13),
        ("CLOSE", "}", 14),
        ("QUOTE", '"', 15),
        ("NOTE", "<e f>", 17),
    ]


@pytest.mark.parametrize(
    "text, column, words",
    [
        ('a "b', 5, "end of input"),
        ("a <b", 3, "not finished"),
        ("a }", 3, 'unexpected "}": nothing is open'),
        ("a b1", 3, "b"),
    ],
)
def test_an_error_has_its_place(strings, text, column, words):
    with pytest.raises(strings.ParseError) as caught:
        strings.parse(text)
    assert caught.value.column == column and words in caught.value.message


def test_recovery_keeps_the_modes(strings):
    tree, errors = strings.parse_recovering('a ? "b ${c ! d} e" f')
    assert [error.column for error in errors] == [3, 12]
    assert " e" in [child.text for child in tree.children[2].children]


def test_modes_nest_without_limit(strings):
    assert len(strings.tokenize('"${' * 50_000)) == 100_000


def test_a_token_can_be_in_several_modes(parser_for):
    parser = parser_for(
        'start: (WORD | NUMBER | "[" | "]")*\nOPEN: "[" -> mode(inside)\nWORD: /\\w+/\n'
        '%mode inside\nCLOSE: "]" -> mode(default)\nNUMBER: /\\d+/\n'
        '%mode default inside\n%ignore " "'
    )
    kinds = [token.kind for token in parser.tokenize("1 [ 2 ] 3")]
    assert kinds == ["WORD", "OPEN", "NUMBER", "CLOSE", "WORD"]


def test_a_reserved_word_is_no_name(parser_for):
    parser = parser_for('%reserved "goto"\nstart: NAME\nNAME: /[a-z]+/')
    assert parser.parse("got")
    with pytest.raises(parser.ParseError):
        parser.parse("goto")


@pytest.mark.parametrize("notation", ["llg", "w3c", "bnf"])
def test_modes_are_printed(strings, parser_for, notation):
    again = parser_for(print_grammar(read_text(STRINGS), notation)[0], notation)
    text = 'a "b ${c}" <d>'
    assert [t.text for t in again.tokenize(text)] == [
        t.text for t in strings.tokenize(text)
    ]


@pytest.mark.parametrize(
    "lines, words",
    [
        ('A: "a" -> push(other)', "there is no mode other"),
        ('A: "a" -> push', "write this as push(mode)"),
        ('A: "a" -> pop, skip', "there is no command skip"),
        ('A: "a" -> name', "a token can end in -> push(mode)"),
        ('A: "a"\nb: A -> push(default)', "only a token takes commands"),
        ('A: "a"\n%mode other\nB: "b" -> pop', "no token goes into the mode other"),
        ('A: "a"\nb: b A b %right', "only under %antlr_precedence"),
        ('A: "a"\n%antlr_order\n%lark_order', "contradict each other"),
    ],
)
def test_a_fault_is_explained(lines, words):
    try:
        found = llgen.check(llgen.loads(f"start: A\n{lines}")).diagnostics
    except llgen.GrammarError as error:
        found = error.diagnostics
    assert words in "\n".join(map(str, found))


def test_a_stray_character_is_no_unfinished_token_of_another_mode(parser_for):
    parser = parser_for("""
start: (NAME | "<" STRING* END)*
NAME: /[a-z]+/
OPEN: "<" -> push(tag)
%mode tag
STRING: /'[^']*'/
END: ">" -> pop
""")
    messages = [parser.parse_recovering(text)[1][0].message for text in ("a'b", "<'b")]
    assert messages[0].startswith("expected ")
    assert messages[1].startswith("unterminated STRING")
    with pytest.raises(parser.ParseError, match="expected "):
        parser.parse("a'b")


LINES = r"""
start: (NAME "=" value ";")*
?value: NAME | NOTE | OPEN (CHARS | HOLE value END)* CLOSE
NAME: /[a-z]+/
OPEN: "\"" -> push(text)
END: "}" -> pop
OPEN_NOTE: "<" -> more, push(note)
%ignore /\s+/
%mode text
CLOSE: "\"" -> pop
HOLE: "${" -> push(default)
CHARS: /([^"$\\]|\\n)+/
%mode note
NOTE: ">" -> pop
IN_NOTE: /[^>!]/ -> more
"""


@pytest.mark.parametrize(
    "value, column, message",
    [
        ('"b c;', 5, "the string that begins here is not closed"),
        ("<b c;", 5, "the token that begins here is not finished"),
        ("<b! c>;", 5, 'is not finished: unexpected character "!"'),
        ('"b\\q";', 7, 'expected CHARS, CLOSE or HOLE, found character "\\"'),
        ("b };", 7, 'unexpected "}": nothing is open that it could close'),
    ],
)
def test_a_broken_string_hides_no_later_error(parser_for, value, column, message):
    parser, text = parser_for(LINES), f"a = {value}\nd = e;\nf = = g;\nh = i;\nj = ?;\n"
    with pytest.raises(parser.ParseError) as caught:
        parser.parse(text)
    first, *later = parser.parse_recovering(text)[1]
    assert str(first) == str(caught.value)
    assert (first.line, first.column) == (1, column) and first.message.endswith(message)
    assert [(error.line, error.column) for error in later] == [(3, 5), (5, 5)]


def test_an_unclosed_string_need_not_be_the_first_error(parser_for):
    text = 'a = = b;\nc = d;\ne = "f;\ng = h;\ni = = j;\n'
    assert [e.line for e in parser_for(LINES).parse_recovering(text)[1]] == [1, 3, 5]


@pytest.mark.parametrize("skipped", ["/\\n/", "_NL"])
def test_a_token_is_ignored_only_in_the_modes_that_say_so(parser_for, skipped):
    text = (
        "start: (item _NL)*\nitem: NAME | OPEN WORD* SHUT\n_NL: /\\n/\nNAME: /[a-z]+/\n"
        'OPEN: "<" -> push(inner)\n%mode inner\nWORD: /[a-z]+/\nSHUT: ">" -> pop\n'
        f"%ignore {skipped}"
    )
    assert llgen.check(llgen.loads(text)).diagnostics == ()
    for parser in parser_for(text), parser_for(
        print_grammar(read_text(text), "llg")[0]
    ):
        assert len(parser.parse("a\n<b\nc>\n").children) == 2
        with pytest.raises(parser.ParseError):
            parser.parse("a<b>\n")


@pytest.mark.parametrize(
    "rules, untried",
    [
        ('start: OPEN WORD+ SHUT | OPEN "if" WORD SHUT', ['"if"']),
        ('start: "if" OPEN inside SHUT\ninside: WORD | "if" WORD', ['"if"']),
        ("start: OPEN WORD* SHUT WORD", ["WORD"]),
        ('start: (OPEN WORD* SHUT "if")* "end"', []),
        ('start: both OPEN both SHUT\nboth: WORD | "if"', []),
    ],
)
def test_a_token_that_its_mode_never_tries_gets_a_warning(rules, untried):
    tokens = 'OPEN: "<" -> push(inner)\n%mode inner\nWORD: /[a-z]+/\nSHUT: ">" -> pop'
    found = llgen.check(llgen.loads(f'{rules}\n{tokens}\n%ignore " "')).diagnostics
    said = [each.message for each in found if "is never tried here" in each.message]
    assert [message.split()[0] for message in said] == untried


def test_a_lexer_can_be_driven_from_outside(parser_for):
    """As an action would: after each `<`, the caller changes the mode."""
    parser = parser_for(
        'start: (WORD | "<" NUMBER SHUT)*\nWORD: /\\w+/\n%ignore " "\n'
        '%mode inner\nNUMBER: /\\d+/\nSHUT: ">" -> pop'
    )
    lexer, text, names = parser._LEXER, "1 <2> 3", []
    cursor = lexer.begin("start")
    while cursor.offset < len(text):
        start = cursor.offset
        kind, end, cursor = lexer.match(text, cursor, -1)
        names.append(lexer.names[kind])
        if text[start:end] == "<":
            cursor = lexer.command(cursor, "push", "inner")
    assert names == ["WORD", '" "', '"<"', "NUMBER", "SHUT", '" "', "WORD"]


@pytest.mark.parametrize("text", ["", "?", "a?a"])
def test_recovery_gets_past_an_empty_token_with_nothing_to_pop(parser_for, text):
    parser = parser_for('start: "a"*\nLEAVE: /b*/ -> pop')
    tree, errors = parser.parse_recovering(text)
    assert [error.offset for error in errors] == [max(text.find("?"), 0)]
    assert tree.text == text
