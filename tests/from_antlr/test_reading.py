"""What llgen says of a .g4 file, and what its commands make of one. None needs ANTLR."""

import json

import pytest

import llgen
from tests.cli.running import llgen as run
from tests.from_antlr.both import write

LEXER = """lexer grammar TagsLexer;
OPEN: '<' -> pushMode(TAG);
TEXT: ~'<'+;
mode TAG;
CLOSE: '>' -> popMode;
Name: Letter+;
QUOTE: '"' -> more, pushMode(QUOTED);
BLANK: ' ' -> skip;
fragment Letter: [a-z];
mode QUOTED;
Value: '"' -> popMode;
CHARACTER: . -> more;
"""
PARSER = """parser grammar TagsParser;
options { tokenVocab = TagsLexer; }
page: part* EOF;
part: TEXT # Text | OPEN Name Value* CLOSE # Tag;
"""


def told(text):
    try:
        return llgen.check(llgen.loads(text)).diagnostics
    except llgen.GrammarError as error:
        return error.diagnostics


@pytest.fixture
def tags(tmp_path):
    return write(tmp_path, [LEXER, PARSER])[1]


@pytest.mark.parametrize(
    "rules, place, words",
    [
        ("s: {ok()}? 'a';", "{ok()}?", "&{ self.peek()"),
        ("s: A; A: 'a' {setText(1);};", "{setText(1);}", "lexer action"),
        ("s: A; A: {ok()}? 'a';", "{ok()}?", "with a condition"),
        ("options { superClass = a.Base; } s: 'a';", "a.Base", "as a condition"),
        ("s: 'a' {throw new E();};", "{throw new E();}", "can change the parse"),
        (
            "@lexer::members { T nextToken() {} } s: 'a';",
            "{ T nextToken() {} }",
            "by next",
        ),
        ("s: 'a' t: 'b';", ":", 'ends in ";"'),
        ('s: "a";', '"', "single quotes"),
        ("s: 'a;", "'", "not closed"),
        ("s: 'a' { b;", "{", "not closed"),
        ("s: [a-z];", "[a-z]", "only in a lexer rule"),
        ("s: 'a'..'z';", "'a'..'z'", "make this a lexer rule"),
        ("s: t;", "t", "not defined"),
        ("s: 'a'; s: 'b';", "s", "already defined"),
        ("mode: 'a';", ":", "expected a name"),
        (r"s: A; A: '\q';", r"\q", "no escape"),
        ("s: A; A: [z-a];", "[z-a]", "backwards"),
        ("s: A; A: ~'ab';", "'ab'", "single characters"),
        ("s: A; A: ~B; B: 'b';", "B", "~ takes"),
        ("s: A; A: A 'a' | 'a';", "A", "before it has read"),
        (r"s: A; A: [\p{Nonsense}];", "A", "no Unicode property"),
        ("s: A; A: 'a' -> skp;", "skp", "did you mean skip?"),
        ("s: A; A: 'a' -> pushMode(M);", "M", "no mode M"),
        ("s: A; A: 'a' -> type(B);", "B", "no token B"),
        ("s: A; A: 'a' -> channel(C);", "C", "channels { C }"),
        ("s: A; A: 'a' | 'b' -> skip;", "skip", "brackets"),
        ("s: 'a'; A: 'a'; B: 'a';", "'a'", "could be A or B"),
        ("s: ('a' # X | 'b');", "X", "inside brackets"),
        ("import Absent; s: 'a';", "Absent", "cannot find Absent.g4"),
        ("A: 'a';", "G", "no parser rules"),
    ],
)
def test_a_fault_has_its_place_and_its_fix(rules, place, words):
    error, *_ = (d for d in told(f"grammar G; {rules}") if d.severity == "error")
    assert error.span.text == place and words in str(error)


def test_each_place_of_code_is_listed():
    found = told("grammar G;\ns: {a}? A\n | {b}? A;\nA: 'a' {c;};")
    assert [(d.severity, d.line) for d in found] == [("error", n) for n in (2, 3, 4)]


def test_harmless_actions_get_one_warning():
    (warning,) = told("grammar G; @header { x } s @after { y } : 'a' { z(); } {} EOF;")
    assert warning.severity == "warning" and "and 2 more are skipped" in warning.message


def test_the_advised_condition_works():
    parser = llgen.compile(
        llgen.loads(
            'grammar G; s: &{ self.peek().text == "get" } ID ID # Get | ID+ # Words;'
            "ID: [a-z]+; WS: ' ' -> skip;"
        )
    )
    assert [parser.parse(text).kind for text in ("get a", "set a")] == ["Get", "Words"]


@pytest.mark.parametrize(
    "rules, words",
    [
        (
            "s: ID | IF; ID: [a-z]+; IF: 'if';",
            "IF is never matched: its text goes to ID",
        ),
        ("s: A | B; A: [a-z]+; B: [ab]+;", "B is never matched: its text goes to A"),
        ("s: A | B; A: 'a';", "B has no lexer rule"),
        ("s: A | F; A: F; fragment F: 'a';", "F is a fragment"),
        ("s: s '^'<assoc=right> s | 'a';", "assoc has no effect here"),
        ("s: <assoc=rihgt> s '^' s | 'a';", "rihgt is taken as left"),
        ("s: s '^' s<p=2> | 'a';", "ignores p"),
        (r"s: 'a' | '\u0061' 'b';", "its text goes to 'a'"),
        (r"s: 'a'; A: '\u0061';", "'a' is not A to ANTLR"),
    ],
)
def test_what_cannot_work_is_a_warning(rules, words):
    (warning,) = (d for d in told(f"grammar G; {rules}") if d.severity != "note")
    assert warning.severity == "warning" and words in warning.message


def test_a_rule_that_ends_in_eof_starts_though_its_own_parts_call_it():
    rules = "grammar G; stmt: 'x' | '{' file '}'; file: stmt* EOF;"
    assert llgen.compile(llgen.loads(rules)).parse("xx").kind == "file"


def test_an_unused_rule_gets_advice_that_a_g4_file_can_take():
    rules = "grammar G; one: 'a'; file: one one;"
    (warning,) = told(rules)
    assert warning.help == "if it is the top of the grammar, add: --start file"
    assert not llgen.check(llgen.loads(rules, start="file")).diagnostics
    (warning,) = told("grammar G; one: 'a'; other: 'b';")
    assert warning.help.endswith("start there: --start one --start other")


def test_the_start_rules_end_in_eof_or_else_are_the_first():
    rules = "grammar G; end: ';' | EOF; one: 'a'; file: one end EOF; alone: one EOF;"
    parser = llgen.compile(llgen.loads(rules))
    assert parser.parse("a;").kind == "file"
    assert parser.parse("a", start="alone").kind == "alone"
    with pytest.raises(ValueError, match="not a start rule"):
        parser.parse("a", start="one")
    assert llgen.compile(llgen.loads(rules, start="one")).parse("a").kind == "one"
    first = llgen.compile(llgen.loads("grammar G; one: 'a'; two: one one;"))
    assert first.parse("a").kind == "one"
    with pytest.raises(first.ParseError):
        first.parse("aa")


def test_a_parse_that_reads_eof_wins():
    grammar = "grammar G; s: stmt | expr EOF; stmt: ID ';'?; expr: ID; ID: [a-z]+;"
    parser = llgen.compile(llgen.loads(grammar))
    kinds = [parser.parse(text).children[0].kind for text in ("a", "a;")]
    assert kinds == ["expr", "stmt"]


@pytest.mark.parametrize(
    "rules, is_doubtful",
    [
        ("s: t*; t: A | A EOF;", True),
        ("s: A | A EOF | B s;", True),
        ("s: t; t: t B t | A | A EOF;", True),
        ("s: t*; t: A (B | EOF);", False),
        ("s: t* EOF?; t: A | A EOF;", False),
        ("s: t EOF; t: u*; u: A | A EOF;", False),
    ],
)
def test_a_tie_at_eof_that_llgen_cannot_order_is_a_warning(rules, is_doubtful):
    def warned(text, start):
        found = llgen.check(llgen.loads(text, start=start)).diagnostics
        return any("with or without EOF" in each.message for each in found)

    grammar = f"grammar G; {rules} A: 'a'; B: 'b';"
    assert warned(grammar, "s") == is_doubtful
    assert not warned(f"{grammar} whole: s EOF;", "whole")


def test_a_parser_grammar_may_spell_a_literal_in_another_way(tmp_path):
    parser = "parser grammar P; options { tokenVocab=L; } s: 'a' EOF;"
    path = write(tmp_path, [r"lexer grammar L; A: '\u0061';", parser])[1]
    assert llgen.compile(llgen.load(path)).parse("a").children[0].kind == "A"


def test_brackets_leave_a_right_recursive_list_without_a_limit_on_its_length():
    parser = llgen.compile(llgen.loads("grammar G; s: 'a' | ('a' ',' s);"))
    assert parser.parse("a," * 5_000 + "a")


def test_the_lexer_is_found_and_watched(tags):
    output = tags.with_name("tags_parser.py")
    assert run("generate", tags, "-o", output).exit_code == 0
    assert run("generate", tags, "-o", output, "--check").exit_code == 0
    tags.with_name("TagsLexer.g4").write_text(LEXER.replace("[a-z]", "[a-y]"))
    assert run("generate", tags, "-o", output, "--check").exit_code == 1
    assert "TagsParser.g4" in run("check", tags.with_name("TagsLexer.g4")).stderr


def test_the_lexer_may_be_on_an_import_path(tmp_path):
    write(tmp_path / "lexers", [LEXER])
    (path,) = write(tmp_path, [PARSER])
    assert "cannot find" in run("check", path).stderr
    assert run("check", path, "--import-path", tmp_path / "lexers").exit_code == 0


def test_a_file_keeps_its_line_ends(tags, tmp_path):
    (tmp_path / "page").write_bytes(b"a\r\nb\r")
    tree = llgen.compile(llgen.load(tags)).parse_file(tmp_path / "page")
    assert tree.children[0].children[0].text == "a\r\nb\r"


def test_the_commands_take_a_split_grammar_with_modes(tags):
    parser = llgen.compile(llgen.load(tags))
    assert "read as antlr" in run("check", tags).stdout
    assert json.loads(run("analyze", tags, "--json").stdout)["first"]["part"]
    samples = json.loads(run("sample", tags, "-n", "20", "--json").stdout)
    kinds = {t.kind for text in samples for t in parser.tokenize(text)}
    assert kinds == {"OPEN", "CLOSE", "TEXT", "Name", "Value"}
    page = run("report", tags, "-o", "-", "--text", '<a "b">').stdout
    assert "<svg" in page and "Tag" in page
    rewritten = llgen.compile(llgen.loads(run("rewrite", tags, "--to", "llg").stdout))
    for text in samples:
        assert repr(rewritten.parse(text)) == repr(parser.parse(text))


def test_a_large_grammar_gets_a_short_summary():
    rules = [f"r{n}: 'a' r{n + 1} | 'a' 'b'; idle{n}: 'c';" for n in range(60)]
    found = told(f"grammar G; s: r0 EOF; {' '.join(rules)} r60: 'd';")
    assert len(found) < 8
    assert "r0, r1, r2, r3 and 56 more" in "".join(map(str, found))
    assert "57 more like this" in "".join(map(str, found))


def test_nesting_that_would_take_too_long_is_refused():
    rules = "grammar G; s: C EOF; C: '(*' (C | .)*? '*)';"
    parser = llgen.compile(llgen.loads(rules))
    assert parser.parse("(*" * 100 + "*)" * 100)
    with pytest.raises(parser.ParseError, match="too many ways"):
        parser.parse("(*" * 100_000)


@pytest.mark.parametrize("command", ["skip", "skip, mode(DEFAULT_MODE)"])
def test_many_comments_that_are_never_closed_take_no_quadratic_time(command):
    rules = f"grammar G; s: ('/' | '*')* EOF; C: '/*' .*? '*/' -> {command}; W: ' ' -> skip;"
    parser = llgen.compile(llgen.loads(rules))
    assert len(parser.tokenize("/* a */" + "/* " * 60_000)) == 120_000


def test_an_empty_text_gives_one_empty_token_and_no_more():
    grammar = llgen.loads("grammar G; s: A* B EOF; A: 'a'?; B: 'b';")
    parser = llgen.compile(grammar, extras=["stream"])
    assert [token.kind for token in parser.tokenize("")] == ["A"]
    assert len(parser.parse_recovering("")[1]) == 1
    assert [item.text for item in parser.parse_each(["a", "b"])] == ["ab"]
