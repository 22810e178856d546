import os
import subprocess
import sys
from pathlib import Path

import pytest

GENERATED = Path(__file__).parents[2] / "generated"


def run(*arguments, data=b"", parser="json", stdout=subprocess.PIPE, **environment):
    done = subprocess.run(
        [sys.executable, "-S", GENERATED / f"{parser}_parser.py", *arguments],
        input=data,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **environment},
        check=False,
    )
    return done.returncode, (done.stdout or b"").decode(), done.stderr.decode()


def test_a_file_is_printed_as_a_tree(tmp_path):
    path = tmp_path / "a.json"
    path.write_text("[1]", encoding="utf-16")
    assert run(path) == (0, "array\n  NUMBER '1'\n", "")


def test_a_value_is_printed_as_python():
    assert run("-", data=b"[null]", parser="json_values") == (0, "[None]\n", "")


def test_a_value_too_deep_for_repr_is_printed():
    text = "[" * 3000 + "]" * 3000
    assert run("-", data=text.encode(), parser="json_values") == (0, text + "\n", "")


def test_all_errors_are_printed():
    status, out, err = run("-", data=b"[1 2, 3, 4,\n 5 6]")
    assert (status, out) == (1, "")
    assert [line[:11] for line in err.splitlines()[::3]] == [
        "<stdin>:1:4",
        "<stdin>:2:4",
    ]


def test_an_encoding_can_be_named():
    status, _, err = run("-", data=b'"\xe9"')
    assert (status, err[:22]) == (1, "<stdin>:1:2: byte 0xE9")
    assert run("-", "--encoding", "latin-1", data=b'"\xe9"')[1] == "STRING '\"é\"'\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "usage:"),
        (("absent.json",), "cannot read absent.json: No such file"),
        ((".",), "cannot read ."),
        (("-", "--encoding", "klingon"), "unknown encoding: klingon"),
        (("-", "--start", "nothing"), "invalid choice"),
    ],
)
def test_wrong_usage(arguments, words):
    status, out, err = run(*arguments, data=b"1")
    assert (status, out) == (2, "")
    assert words in err and "Traceback" not in err


def test_an_ascii_console_gets_escapes():
    result = run("-", data='"é"'.encode(), PYTHONIOENCODING="ascii")
    assert result == (0, "STRING '\"\\xe9\"'\n", "")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert run("-", data=b"[1]", stdout=pipe) == (0, "", "")
