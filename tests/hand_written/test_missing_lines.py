"""The lines that a file lacks come as one block, and pasting it gives a parser."""

import pytest

from llgen.notations.assembly.missing.usual_tokens import Usual, usual_token
from tests.hand_written.typed import parser_of, said
from tests.notations.reading import accepts


def block_in(diagnostics):
    (help,) = [d.help for d in diagnostics if d.help and d.help.startswith("add th")]
    heading, *lines = help.split("\n")
    return [line.strip() for line in lines] or [heading.partition(": ")[2]]


@pytest.mark.parametrize(
    "name, text, good, bad",
    [
        (
            "g.ebnf",
            'let ::= "let" IDENT "=" (NUMBER | STRING)',
            'let a1 = "x"',
            "let 1 = 2",
        ),
        ("g.ebnf", 's = {INT | FLOAT | BOOL | ID, "!"};', "1 2.5 true x!", "true!"),
        (
            "g.bnf",
            "s ::= \"print\" str\nstr ::= '\"' {char} '\"'",
            'print "a b"',
            "print a",
        ),
        (
            "g.bnf",
            's ::= "let" id\nid ::= letter {letter | digit}',
            "let letter1",
            "let a b",
        ),
        ("g.ebnf", 's ::= "say" {ID}\ncomment ::= "#" [^\\n]*', "say a # 1", "say a 1"),
        (
            "g.bnf",
            's ::= "if" NEWLINE INDENT ID NEWLINE DEDENT',
            "if\n  a\n",
            "if\na\n",
        ),
        ("g.bnf", "<s> ::= <name> = <identifier> ;", "a = b;", "a = 1;"),
        ("g.ebnf", "s : INTEGER ((PLUS | MINUS) INTEGER)*", "1 + 2 - 3", "1 +"),
        ("g.ebnf", "s: NAME (',' NUMBER)*", "a, 1, 2", "a,"),
        (
            "g.ebnf",
            's = {"say", STRING, NEWLINE};',
            'say "a"\n\nsay "b"\n',
            'say\n"a"\n',
        ),
        ("g.bnf", "<s> ::= '[a-z]+' \"=\" '0-9'", "abc = 1", "abc = 12"),
        (
            "g.ebnf",
            's ::= "<" c ">"\nc ::= any character but a newline\nt ::= {c}',
            "<x>",
            "<>",
        ),
        (
            "g.ebnf",
            """
            word = letter, {letter | digit};
            text = '"', {? any character ?}, '"';
            comment = "#", {? any character ?};
            program = {"say", (word | text)};
            """,
            'say ab1 say "x y" # done',
            "say a b",
        ),
        (
            "g.ebnf",
            's ::= {"say" text}\ntext ::= \'"\' [^"]* \'"\'',
            'say "a b" say ""',
            'say "a',
        ),
    ],
)
def test_pasting_the_block_gives_a_parser(name, text, good, bad, tmp_path):
    lines = block_in(said(text, name, notes=True))
    pasted = "\n".join((text, *lines))
    assert [each for each in said(pasted, name) if each.code != "unreachable"] == []
    parser = parser_of(pasted, tmp_path, name)
    assert (accepts(parser, good), accepts(parser, bad)) == (True, False)


def test_a_line_that_does_not_work_is_not_offered():
    """NUMBER would never be scanned."""
    found = said("s = NUMBER | ID | decimal;\n%token decimal /[0-9]+(\\.[0-9]+)?/")
    assert not any("NUMBER /[" in line for line in block_in(found))
    assert any(line.startswith("%token ID ") for line in block_in(found))


def test_the_conflicts_that_are_left_come_in_the_same_run():
    text = 's = "if", ID, s, ["else", s] | frob | "x", NUMBER;'
    found = [(each.code, each.span.text) for each in said(text)]
    assert found == [
        ("undefined", "ID"),
        ("first-follow", '["else", s]'),
        ("undefined", "frob"),
    ]


def test_a_syntax_error_hides_no_undefined_name():
    found = said('s = a, b, missing;\na = ("x";\nb = "y" ];')
    assert [(each.line, each.code) for each in found] == [
        (1, "undefined"),
        (2, "syntax"),
        (3, "syntax"),
    ]


@pytest.mark.parametrize(
    "name, kind",
    [
        ("IDENTIFIER", Usual.IDENTIFIER),
        ("function name", Usual.IDENTIFIER),
        ("IntLiteral", Usual.INTEGER),
        ("floatlit", Usual.FLOAT),
        ("string-literal", Usual.STRING),
        ("CHAR_LIT", Usual.CHARACTER_LITERAL),
        ("? any letter ?", Usual.LETTER),
        ("? a decimal digit ?", Usual.DIGIT),
        ('any char except "x"', Usual.CHARACTER),
        ("expression", None),
        ("literal", None),
    ],
)
def test_the_spellings_of_the_usual_tokens(name, kind):
    assert usual_token(name) is kind


def test_rules_that_cannot_both_be_tokens_get_no_such_advice():
    text = '<s> ::= "go" (<a> | <b> "!")\n<a> ::= [a-z]+\n<b> ::= [a-z]+\n%token <a>'
    (found,) = [each for each in said(text) if each.code == "split-word"]
    assert "brings other faults" in found.help
