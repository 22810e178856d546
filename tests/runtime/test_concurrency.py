import gc
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

from generated import calc_parser, json_parser
from tests.trees import WORDS


def test_threads_leave_the_interpreter_as_it_was():
    def job(number):
        depth = 500 + 37 * number
        if number % 3 == 0:
            return json_parser.parse("[" * depth + "]" * depth).end == 2 * depth
        if number % 3 == 1:
            return calc_parser.parse("(" * depth + "1" + ")" * depth).start == depth
        return (
            json_parser.parse_recovering("[" * depth + "1 2")[1][0].offset == depth + 2
        )

    before = sys.getrecursionlimit(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            assert all(pool.map(job, range(48)))
    finally:
        sys.setswitchinterval(before[1])
    assert (sys.getrecursionlimit(), gc.isenabled()) == (before[0], True)


def test_a_collector_that_is_off_stays_off():
    gc.disable()
    try:
        json_parser.parse("[" + "1," * 9000 + "1]")
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_an_action_may_parse_and_may_fail(parser_for):
    rules = """
e: "(" x=e ")" => { x + 1 }
 | n=NUMBER => { 1 // int(n.text) }
 | NAME => { parse("(" * 2000 + "1" + ")" * 2000) }
"""
    parser, limit = parser_for(rules + WORDS), sys.getrecursionlimit()
    assert parser.parse("(" * 2000 + "a" + ")" * 2000) == 4001
    with pytest.raises(ZeroDivisionError):
        parser.parse("(" * 2000 + "0" + ")" * 2000)
    assert (sys.getrecursionlimit(), gc.isenabled()) == (limit, True)


def test_trees_and_errors_cross_a_process_pool():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        tree = pool.submit(json_parser.parse, '{"a":\n [1]}').result()
        error = pool.submit(json_parser.parse, "[1 2]").exception()
    assert tree == json_parser.parse('{"a": [1]}')
    assert tree.children[0].children[1].line == 2
    assert (error.column, error.expected) == (4, ('","', '"]"'))
