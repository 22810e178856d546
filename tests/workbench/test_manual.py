import re
import shlex

import pytest

from tests.cli.running import ROOT

PAGE = (ROOT / "docs/workbench.md").read_text(encoding="utf-8")
GRAMMAR = re.search(r"```bnf\n(.*?)```", PAGE, re.DOTALL)[1]
SESSIONS = dict(re.findall(r"```console\n\$ llgen (.*?)\n(.*?)```", PAGE, re.DOTALL))


@pytest.mark.parametrize("line", SESSIONS)
def test_the_manual_shows_what_the_commands_print(run, line):
    command, _, *options = shlex.split(line)
    assert run(command, GRAMMAR, *options).stdout == SESSIONS[line]
