from llgen.analysis.bnf import expand
from llgen.analysis.productions import NEVER
from llgen.notations import read_text


def shortest(text, notation="bnf"):
    grammar = read_text(text, notation=notation)
    bnf = expand(grammar)
    names = (name for name in grammar.rule if bnf.length[name] < NEVER)
    return {name: " ".join(bnf.shortest_string((name,))) for name in names}


def test_each_productive_rule_has_its_shortest_string():
    text = "S -> S + T | ( S ) T | T T T\nT -> x T | y\nU -> U u\nV -> ε\n"
    assert shortest(text) == {"S": "y y y", "T": "y", "V": ""}


def test_counts_and_loops_take_their_least():
    text = "start: (A A | B)~2..5 A* B+\n%declare A B\n"
    assert shortest(text, "llg") == {"start": "B B B"}


def test_a_string_of_exponential_length_is_left_out():
    text = "".join(f"r{i} -> r{i + 1} r{i + 1}\n" for i in range(200))
    found = shortest(text + "r200 -> x\n")
    assert found["r198"] == "x x x x"
    assert "r0" not in found
    assert shortest(text + "r200 -> ε\n")["r0"] == ""
