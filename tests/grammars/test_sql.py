import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from lark import Lark

from harness import bundled, workloads
from harness.outlines import lark_outline, outline

sql = bundled.parser("sql")

USER_PROGRAM = """
from typing import assert_never

import sql_parser as sql


def tables(source: sql.Source) -> list[str]:
    match source:
        case sql.Table(name=name, schema=None):
            return [name.text]
        case sql.Table():
            return [source.text]
        case sql.Join(left=left, right=right):
            return tables(left) + tables(right)
        case sql.DerivedTable(query=query): return read_by(query.body)
        case _:
            assert_never(source)


def read_by(body: sql.Compound) -> list[str]:
    match body:
        case sql.Select(sources=sources):
            return [name for source in sources for name in tables(source)]
        case sql.SetOperation():
            return read_by(body.left) + read_by(body.right)


script = sql.parse("select 1 from a join (select 2 from b) on 3 union select 4 from c")
print(*read_by(script.queries[0].body))
"""


def select(text):
    (query,) = sql.parse(text).queries
    return query.body


def bracketed(node):
    if isinstance(node, sql.Binary):
        return f"({bracketed(node.left)} {node.op.text} {bracketed(node.right)})"
    if isinstance(node, sql.Unary):
        return f"({node.op.text} {bracketed(node.operand)})"
    return node.text


def test_the_clauses_of_a_query():
    text = (
        "SELECT DISTINCT a.x AS y, b.* FROM a, b WHERE z GROUP BY 1, 2 ORDER BY y DESC"
    )
    (query,) = sql.parse(text).queries
    body, (ordering,) = query.body, query.order_by
    selected, star = body.results
    assert (body.quantifier.text, body.where.name.text) == ("DISTINCT", "z")
    assert (selected.value.table.text, selected.alias.text) == ("a", "y")
    assert (type(star), star.table.text) == (sql.AllColumns, "b")
    assert [table.name.text for table in body.sources] == ["a", "b"]
    assert [key.text for key in body.group_by] == ["1", "2"]
    assert (ordering.key.text, ordering.direction.text) == ("y", "DESC")
    assert (query.tables, query.limit, body.having) == ([], None, None)


def test_joins_group_to_the_left():
    (outer,) = select("select 1 from a join b on x left outer join c using (k)").sources
    assert (outer.left.text, outer.left.side) == ("a join b on x", None)
    assert (outer.side.text, outer.constraint.columns[0].text) == ("left", "k")


def test_keywords_are_in_any_case_and_never_the_front_of_a_name():
    body = select('sElEcT selection, "from" FROM fromage')
    assert [result.value.name.text for result in body.results] == [
        "selection",
        '"from"',
    ]
    assert body.sources[0].name.text == "fromage"


@pytest.mark.parametrize(
    ("text", "grouped"),
    [
        ("a or b and not c = d", "(a or (b and (not (c = d))))"),
        ("a - b - c * -d || e", "((a - b) - (c * ((- d) || e)))"),
        ("(a or b) and c", "((a or b) and c)"),
        ("a not between b and c and d", "(a not between b and c and d)"),
    ],
)
def test_precedence(text, grouped):
    assert bracketed(select(f"select {text}").results[0].value) == grouped


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("select from t", "from"),
        ("select a, from t", "from"),
        ("select a from t where order by a", "order"),
        ("select a from t left join u where b", "where"),
        ("select a < b < c", "<"),
        ("select a from t limit 1 union select b", "union"),
    ],
)
def test_refusals(text, found):
    with pytest.raises(sql.ParseError) as caught:
        sql.parse(text)
    assert caught.value.offset == text.rindex(found)


def test_sqlite_reads_each_query_of_a_script_as_one_statement():
    sample = bundled.GRAMMARS / "samples/sql/sets.sql"
    queries = sql.parse(sample.read_text() + ";" + workloads.sql_script(3000)).queries
    assert len(queries) > 10
    with closing(sqlite3.connect(":memory:")) as database:
        for index, query in enumerate(queries):
            # A view is parsed at once, but its names are looked up only when used.
            database.execute(f"CREATE VIEW v{index} AS {query.text}")


def test_the_trees_are_those_that_lark_builds_for_the_same_language():
    texts = [path.read_text() for path in bundled.GRAMMARS.glob("samples/sql/*")]
    texts.append(workloads.sql_script(10_000))
    grammar = (bundled.ROOT / "harness/sql.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False)
    for text in texts:
        assert outline(sql.parse(text)) == lark_outline(lark.parse(text))


def test_mypy_passes_a_users_program_and_flags_its_mistakes(tmp_path):
    programs = {
        "good.py": USER_PROGRAM,
        "misspelt.py": USER_PROGRAM.replace("body.left", "body.lfet"),
        "missed.py": USER_PROGRAM.replace("case sql.DerivedTable", "# "),
    }
    for name, program in programs.items():
        (tmp_path / name).write_text(program)
    folder = str(bundled.PARSERS)
    environment = os.environ | {"MYPYPATH": folder, "PYTHONPATH": folder}

    def output(*arguments):
        command = [sys.executable, *arguments]
        options = {"cwd": tmp_path, "env": environment, "capture_output": True}
        return subprocess.run(command, text=True, **options).stdout

    assert output("good.py") == "a b c\n"
    flags = ["--strict", "--disallow-any-expr", "--follow-imports=silent"]
    report = output("-m", "mypy", *flags, *programs)
    assert "good.py" not in report
    assert '"SetOperation" has no attribute "lfet"' in report
    assert '"assert_never" has incompatible type "DerivedTable"' in report
