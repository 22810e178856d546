"""Deep input parses wherever it is called from, and endangers no other code."""

import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest

from generated import json_parser, python_parser
from tests.trees import WORDS

NESTED = """
%python {
    hooks = []
}
e: "(" x=e ")" => { x + 1 }
 | "[" a=e b=e "]" => { a + b }
 | NUMBER => { hooks[0]() }
"""

# There a parse stops at 10,000 nested calls, whatever `max_depth` says.
USES_C_STACK = sys.version_info < (3, 11) or sys.implementation.name != "cpython"


def run(program):
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(program)],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
    )
    return done.returncode, done.stdout.strip(), done.stderr


def room():
    try:
        return 1 + room()
    except RecursionError:
        return 0


def is_like(one_room, other, within=0):
    """PyPy limits bytes and not calls, and its frames shrink as it compiles them."""
    if sys.implementation.name == "pypy":
        return min(one_room, other) > 500
    return abs(one_room - other) <= within


def test_another_threads_c_recursion_stays_guarded():
    depth = 1_000 if USES_C_STACK else 3_000
    program = f"""
        import json, threading
        from generated import python_parser

        def parse():
            for _ in range(4):
                python_parser.parse("(" * {depth} + "1" + ")" * {depth})

        thread, refused = threading.Thread(target=parse), 0
        thread.start()
        while thread.is_alive() or not refused:
            try:
                json.loads("[" * 200_000)
            except RecursionError:
                refused += 1
        print("safe")
    """
    assert run(program) == (0, "safe", "")


def test_an_actions_c_recursion_stays_guarded():
    depth = 9_000 if USES_C_STACK else 90_000
    program = f"""
        import json, llgen

        def overflow():
            try:
                json.loads("[" * 200_000)
            except RecursionError:
                return 0

        parser = llgen.compile(llgen.loads({NESTED + WORDS!r}))
        parser.hooks.append(overflow)
        deep = "(" * {depth} + "1" + ")" * {depth}
        print(parser.parse(f"[{{deep}} 1]", max_depth=10**6))
    """
    assert run(program) == (0, str(depth), "")


@pytest.mark.parametrize("frames", [300, 600, 900])
def test_a_deep_caller_can_parse_deep_input(frames):
    program = f"""
        from generated import json_parser, python_parser

        def call(frames):
            if frames:
                return call(frames - 1)
            errors = json_parser.parse_recovering("[" * 500 + "1 2" + "]" * 500)[1]
            tree = python_parser.parse("(" * 500 + "1" + ")" * 500)
            return errors[0].offset, tree.end

        print(*call({frames}))
    """
    assert run(program) == (0, "502 1001", "")


def test_a_deep_action_runs_in_its_callers_thread_with_like_room(parser_for):
    parser, seen, before = parser_for(NESTED + WORDS), [], room()
    parser.hooks[:] = [lambda: seen.append((threading.get_ident(), room())) or 0]
    deep = "(" * 9_000 + "1" + ")" * 9_000
    assert parser.parse(f"[{deep} 1]") == 9_000
    assert [thread for thread, _ in seen] == [threading.get_ident()] * 2
    assert all(is_like(left, before, within=399) for _, left in seen)
    assert is_like(room(), before)


@pytest.mark.skipif(not USES_C_STACK, reason="calls take no room on the C stack")
def test_input_that_could_overflow_the_c_stack_is_refused():
    before = room()
    assert json_parser.parse("[" * 4_500 + "]" * 4_500).end == 9_000
    with pytest.raises(json_parser.ParseError, match="nested too deeply"):
        json_parser.parse("[" * 10**6, max_depth=10**6)
    assert is_like(room(), before)


@pytest.mark.skipif(USES_C_STACK, reason="a parse stops at 10,000 nested calls")
def test_the_stated_depth_parses_and_one_more_is_refused():
    assert json_parser.parse("[" * 10_000 + "]" * 10_000).end == 20_000
    assert python_parser.parse("(" * 4_000 + "1" + ")" * 4_000).end == 8_001
    before = room()
    with pytest.raises(json_parser.ParseError, match="more than 10000 levels"):
        json_parser.parse("[" * 10_001 + "]" * 10_001)
    assert is_like(room(), before)


def test_a_chain_of_rules_may_be_longer_than_the_recursion_limit(parser_for):
    rules = "".join(f"r{i} -> r{i + 1} x\n" for i in range(1200)) + "r1200 -> y\n"
    assert parser_for(rules, "bnf").parse("y" + " x" * 1200).kind == "r0"
