import pytest

from tests.runtime.test_errors import error_of

NAMES = "\nNAME: /[a-z]+/\n%ignore /\\s+/\n"


@pytest.mark.parametrize(
    ("text", "offset", "message"),
    [
        ("[1 2 @", 3, 'expected "," or "]", found NUMBER "2"'),
        ('{"a" "b"}', 5, 'expected ":", found STRING "b"'),
        ("1 ]", 2, 'expected end of input, found "]"'),
        ("", 0, "expected value, found end of input"),
        ("[1,]", 3, 'expected value, found "]"'),
        ("[:]", 1, 'expected value or "]", found ":"'),
        ("[1 @]", 3, 'expected "," or "]", found character "@"'),
        ('["abc]\n', 1, 'unterminated STRING: the closing " is missing'),
        ('["a\\"]', 1, 'unterminated STRING: the closing " is missing'),
        (
            '["\\q"]',
            1,
            "malformed STRING: look for a bad escape or a control character",
        ),
        ("1\xa0", 1, "expected end of input, found character U+00A0 NO-BREAK SPACE"),
        ("−1", 0, 'expected value, found character "−" (U+2212 MINUS SIGN)'),
        (f'1 "{"a" * 99}"', 2, f'expected end of input, found STRING "{"a" * 26}...'),
    ],
)
def test_json_messages(json_parser, text, offset, message):
    error = error_of(json_parser, text)
    assert (error.offset, error.message) == (offset, message)


@pytest.mark.parametrize(
    ("text", "bracket", "line", "column"),
    [
        ('{"a":\n  [1, [2]', "[", 2, 3),
        ('{"a": [1, 2}', "[", 1, 7),
        ('[{"a": 1, "b":', "{", 1, 2),
        ('[[], "]"', "[", 1, 1),
    ],
)
def test_an_unclosed_bracket_is_pointed_out(json_parser, text, bracket, line, column):
    remark = f'; the "{bracket}" opened at line {line}, column {column} is not closed'
    assert error_of(json_parser, text).message.endswith(remark)


def test_signs_of_a_wrong_encoding_are_named(json_parser):
    assert "UTF-16" in error_of(json_parser, "[\0]\0").message
    assert "byte-order mark" in error_of(json_parser, "\ufeff[]").message


def test_found_is_the_character_where_there_is_no_token(json_parser):
    assert error_of(json_parser, "[@@]").found == "@"
    assert error_of(json_parser, "[").found == "$end"


def test_a_summary_leaves_expected_exact(json_parser):
    values = ('"["', '"false"', '"null"', '"true"', '"{"', "NUMBER", "STRING")
    assert error_of(json_parser, "[1,]").expected == values


def test_a_list_that_no_rule_sums_up_is_cut_short(parser_for):
    options = " | ".join(f'"{letter}"' for letter in "abcdefghijklmnop")
    error = error_of(parser_for(f'start: "x" ({options})* ";"'), "x")
    assert len(error.expected) == 17
    assert error.message.startswith('expected ";", "a", "b",')
    assert error.message.endswith('"g" or one of 9 more, found end of input')


@pytest.mark.parametrize(
    ("grammar", "text", "message"),
    [
        ("sql.llg", "FROM t", 'expected "select" or "with", found "FROM"'),
        ("expression.bnf", "id + *", 'expected "(", id or num, found "*"'),
        ("python.llg", "class\n", "expected NAME, found end of line"),
        ("python.llg", "if x:\npass\n", 'expected INDENT, found "pass"'),
        ("python.llg", '"""a\n', 'unterminated STRING: the closing """ is missing'),
        (
            "python.llg",
            "if a:\n    b\n  c\n",
            "this line's indentation matches no enclosing block",
        ),
    ],
)
def test_messages_need_no_knowledge_of_the_notation(bundled, grammar, text, message):
    assert error_of(bundled(grammar), text).message == message


def test_the_error_may_lie_inside_the_lookahead(parser_for):
    parser = parser_for('start: a | b\na: NAME+ "!"\nb: NAME "=" NAME' + NAMES)
    error = error_of(parser, "x")
    assert (error.offset, error.expected) == (1, ('"!"', '"="', "NAME"))


def test_a_token_that_a_predicate_refuses_is_not_expected(parser_for):
    parser = parser_for('start: "(" (&{ False } NAME | "-") ")"' + NAMES)
    assert error_of(parser, "(x)").message == 'expected "-", found NAME "x"'


def test_an_operator_that_does_not_chain_is_not_expected(parser_for):
    parser = parser_for('%nonassoc "<"\n%left "+"\ne: e "<" e | e "+" e | NAME' + NAMES)
    error = error_of(parser, "a < b < c")
    assert (error.offset, error.expected) == (6, ('"+"', "$end"))


def test_an_endless_string_is_refused(json_parser):
    error = error_of(json_parser, '"' + '\\"' * 500_000)
    assert (error.offset, error.message[:19]) == (0, "unterminated STRING")


def test_a_literal_with_an_escape_is_named_once(parser_for):
    parser = parser_for('start: "\\"" "a" | "b"')
    assert error_of(parser, 'b"').message == 'expected end of input, found "\\""'


def test_the_rule_that_sums_up_the_expected_tokens_is_always_the_same(bundled):
    """The order of a state's configurations depends on where objects lie in memory."""
    lua, earlier = bundled("lua.llg"), []
    for _ in range(20):
        earlier.append(lua._ATN.cached)  # kept, so that new frames lie elsewhere
        lua._ATN.cached = None
        message = error_of(lua, "local x = self.item(, 1)").message
        assert message == 'expected explist or ")", found ","'
