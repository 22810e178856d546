import pytest

from llgen.notations import read_text
from llgen.validation.rules import validate


def faults(text, notation="llg"):
    return validate(read_text(text, notation=notation))


def summary(text, notation="llg"):
    return [f"{d.line} {d.severity} {d.code}" for d in faults(text, notation)]


def test_no_textbook_grammar_has_a_fault(textbook):
    for entry in textbook:
        assert summary(entry["grammar"], "bnf") == [], entry["name"]


def test_all_faults_come_in_one_run():
    text = 'start: a b c x\na: "a" a\nb: b | "b"\nc: ("c"?)*\nd: "d"\n'
    assert summary(text) == [
        "1 error undefined",
        "2 error unproductive",
        "3 error cycle",
        "4 error nullable-loop",
        "5 warning unreachable",
    ]


def test_a_misspelt_name_is_one_fault():
    (found,) = faults('start: exrp exrp\n | exrp\nexpr: term\nterm: "x"\n')
    assert found.message == "exrp is not defined; did you mean expr?"
    assert found.notes == ("also used on line 2",)


@pytest.mark.parametrize(
    ("notation", "text", "fix"),
    [
        ("llg", "start: WORD\n", "WORD: /.../"),
        ("llg", "start: word\n", "`word: ...`"),
        ("llg", 'start: "a" EOF\n', "leave EOF out"),
        ("bnf", "<s> ::= a <endmarker>\n", "leave <endmarker> out"),
        ("llg", 'start: "a" _INDENT\n', "%indent _NEWLINE _INDENT _DEDENT"),
        ("bnf", "<s> ::= <a word>\n", "%token <a word> /.../"),
        ("bnf", "<s> ::= <a word>\n", "`<a word> ::= ...`"),
    ],
)
def test_the_mend_for_an_undefined_name_is_in_the_notation(notation, text, fix):
    (found,) = faults(text, notation)
    assert fix in found.help


@pytest.mark.parametrize(
    ("notation", "text"),
    [
        ("llg", "start: word\n"),
        ("bnf", "<s> ::= <a word>\n"),
        ("iso", 's = "a", whole number, ? any letter ?;\n'),
        ("wirth", 'S = "a" ident .\n'),
        ("w3c", 's ::= "a" Char\n'),
    ],
)
def test_the_token_line_that_is_offered_does_mend(notation, text):
    lines = [
        found.help[found.help.index("%token") :] for found in faults(text, notation)
    ]
    fixed = read_text("\n".join([*lines, text]), notation=notation)
    assert lines and not fixed.diagnostics and not validate(fixed)


def test_rules_that_are_lost_together_get_one_warning():
    (found,) = faults('start: "a"\nleaf: "l"\nroot: leaf root?\n')
    assert found.line == 3
    assert found.message == "rules root and leaf cannot be reached from start"


def test_a_rule_used_only_in_a_predicate_is_reachable():
    assert summary('start: &(ahead) "a" | "b"\nahead: "a" "b"\n') == []


def test_only_the_rule_at_fault_is_unproductive():
    text = 'start: a | b b\na: "x" b\nb: "(" c ")"\nc: b "y"\n'
    (found,) = faults(text)
    assert found.message.startswith("rules b and c can match no input")


def test_an_unproductive_rule_that_needs_another_is_still_reported():
    text = 'start: a\na: b a\nb: "b" b\n'
    assert summary(text) == ["2 error unproductive", "3 error unproductive"]


def test_a_rule_that_is_only_itself_is_unproductive_and_no_cycle():
    assert summary("start: start\n") == ["1 error unproductive"]


def test_an_unused_unproductive_rule_is_no_error():
    assert "error" not in " ".join(summary('start: "a"\nb: "b" b\n'))


@pytest.mark.parametrize(
    "body", ["start", '"b"? start', "start+", '(start | "b")', "start start |"]
)
def test_cycles(body):
    assert summary(f'start: "a" | {body}\n') == ["1 error cycle"]


@pytest.mark.parametrize("body", ["start start", "start~2", '"b" start?'])
def test_recursion_that_reads_something_is_no_cycle(body):
    assert summary(f'start: "a" | {body}\n') == []


@pytest.mark.parametrize("loop", ['("a"?)*', '("a"*)+', '("a" | )*', '(&("a"))*'])
def test_loops_over_something_nullable(loop):
    assert summary(f"start: {loop}\n") == ["1 error nullable-loop"]


def test_a_bounded_repetition_may_be_nullable():
    assert summary('start: ("a"?)~1..3\n') == []


def test_only_an_exact_repeat_is_a_duplicate():
    assert summary('start: "a" "b"\n | "c"\n | "a"  "b"\n') == ["3 warning duplicate"]
    assert summary('start: ("a" | "b" | "a")\n') == ["1 warning duplicate"]
    assert summary('start: "a" -> x\n | "a" -> y\n') == []


@pytest.mark.parametrize(
    "body",
    [
        '&("a") !("a" "b") "a"',
        '"x" (&("a") "a" | "b")',
        '"x" (&{ True } "a")?',
        '"x" (!("b") "a")+',
        '&(!("b") "a") "a"',
    ],
)
def test_predicates_in_their_place(body):
    assert summary(f"start: {body}\n") == []


@pytest.mark.parametrize(
    "text",
    [
        'start: "x" &("a") "a"',
        'start: "x" (&("a") "a")',
        'start: "x"? &{ True } "a"',
        'start: &(x="a") "a"',
        'start: &(b) "a"\nb: "c"? start',
    ],
)
def test_bad_predicates(text):
    assert [found.code for found in faults(text + "\n")] == ["bad-predicate"]


def test_the_instances_of_a_template_share_a_fault():
    text = 'start: many{"a"} many{"b"}\nmany{x}: (x?)*\n'
    assert summary(text) == ["2 error nullable-loop"]


def test_a_long_chain_of_rules_needs_no_recursion():
    text = "".join(f"r{i} -> r{i + 1}\n" for i in range(3000)) + "r3000 -> r0 | x\n"
    (found,) = faults(text, "bnf")
    assert found.code == "cycle"
    assert len(str(found)) < 400


def doubling(depth):
    rules = "".join(f"R{i} -> R{i + 1} R{i + 1}\n" for i in range(depth))
    return f"{rules}R{depth} -> ε\n"


def test_an_exponential_tree_for_no_input_is_past_a_limit():
    assert summary(doubling(12), "bnf") == []
    assert summary(doubling(40), "bnf") == ["28 error limit"]
    assert summary(f"S -> a | b R0\n{doubling(13)}", "bnf") == ["2 error limit"]
    assert summary("a: b~200\nb: c~200\nc:\n") == ["1 error limit"]
    assert summary('a: (b~200 "x")?\nb: c~200\nc:\n') == []


def test_a_grammar_written_from_the_bottom_up_is_told_its_start():
    (found,) = faults(
        'letter = "a";\nword = letter, {letter};\ntext = {word, "."};', "iso"
    )
    assert found.help.endswith("add: %start text")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ('sum: atom "+" atom\natom: "x" | "(" sum ")"\nspare: atom', ()),
        ('sum: atom "+" atom\natom: "x" | "(" sum ")"\nline: sum', ("%start line",)),
        ('atom: "x"\nsum: atom "+" atom\nline: sum', ("%start line",)),
    ],
)
def test_an_unused_alias_of_an_inner_rule_is_not_taken_for_the_top(text, advice):
    assert [each.additions for each in faults(text)] == [advice]
