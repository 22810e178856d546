import os
import queue
import signal
import subprocess
import threading
from pathlib import Path

import pytest

from tests.cli.running import (
    BROKEN,
    LLGEN,
    NO_THREADS,
    accepts,
    environment,
    llgen_after,
    write,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

GRAMMAR = Path("grammars/list.llg")
OUTPUT = Path("pkg/list_parser.py")
WROTE = f"wrote {OUTPUT}"


class Watcher:
    """A running `llgen generate --watch`."""

    def __init__(self, *args, llgen=LLGEN):
        self.process = subprocess.Popen(
            [*llgen, "generate", "--watch", *args],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=environment(),
            # A shell starts a job in the background with Ctrl-C ignored.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.printed = ""
        self.lines = queue.SimpleQueue()
        self.reader = threading.Thread(target=self._read)
        self.reader.start()

    def _read(self):
        for line in self.process.stdout:
            self.printed += line
            self.lines.put(line)
        self.lines.put(None)

    def wait_for(self, text):
        while (line := self.lines.get(timeout=60)) is not None:
            if text in line:
                return
        pytest.fail(f"it ended before printing {text!r}:\n{self.printed}")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.send_signal(signal.SIGINT)
        try:
            status = self.process.wait(timeout=60)
        finally:
            self.process.kill()
            self.reader.join()
            self.process.stdout.close()
        assert status == 0 and "Traceback" not in self.printed, self.printed


def save_by_rename(path, text):
    os.replace(write(f"{path}~", text), path)


def test_an_edit_a_broken_edit_and_a_repair(project):
    with Watcher() as watcher:
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "[a]")

        write("grammars/parts/chars.llg", "CHAR: /[0-9]/\n")
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "[1]")

        save_by_rename(GRAMMAR, BROKEN)
        watcher.wait_for("list.llg:1:12: error[undefined]")
        assert accepts(OUTPUT, "[1]")

        save_by_rename(GRAMMAR, 'start: "fixed"\n')
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "fixed")
    assert watcher.printed.count("error[undefined]") == 1


def test_imports_that_are_new_missing_or_broken_are_followed(project):
    write(GRAMMAR, "start: WORD\n%import .later.words.WORD\n")
    with Watcher(GRAMMAR, "-o", OUTPUT) as watcher:
        watcher.wait_for("error[import]")
        save_by_rename("grammars/later/words.llg", "WORD: (\n")
        watcher.wait_for("words.llg:")
        save_by_rename("grammars/later/words.llg", 'WORD: "word"\n')
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "word")


def test_the_configuration_and_a_linked_grammar_are_followed(project):
    os.symlink(write("elsewhere/real.bnf", "S -> a"), "link.bnf")
    with Watcher() as watcher:
        watcher.wait_for(WROTE)
        save_by_rename("pyproject.toml", "[[tool.llgen.parsers]]\ngramar = 'x'")
        watcher.wait_for('unknown key "gramar"')
        save_by_rename("pyproject.toml", "[[tool.llgen.parsers]]\ngrammar = 'link.bnf'")
        watcher.wait_for("wrote link_parser.py")

        os.remove("elsewhere/real.bnf")
        watcher.wait_for("cannot read link.bnf")
        save_by_rename("elsewhere/real.bnf", "S -> b")
        watcher.wait_for("wrote link_parser.py")
        assert accepts("link_parser.py", "b")


def test_a_new_file_that_an_import_prefers_is_noticed(project):
    os.rename("grammars/parts/chars.llg", "grammars/parts/chars.lark")
    with Watcher() as watcher:
        watcher.wait_for(WROTE)
        save_by_rename("grammars/parts/chars.llg", "CHAR: /[0-9]/\n")
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "[1]")

        os.remove("grammars/parts/chars.llg")
        watcher.wait_for(WROTE)
        assert accepts(OUTPUT, "[a]")


@pytest.mark.parametrize("lack", [NO_THREADS, "sys.modules['watchfiles'] = None"])
def test_without_threads_or_watchfiles_it_polls(project, lack):
    with Watcher(llgen=llgen_after(lack)) as watcher:
        watcher.wait_for(WROTE)
        for word in "first", "second":
            save_by_rename(GRAMMAR, f'start: "{word}"\n')
            watcher.wait_for(WROTE)
            assert accepts(OUTPUT, word)


def test_a_shared_runtime_is_written_with_its_parsers(project):
    runtime = Path("pkg/_runtime.py")
    with Watcher(GRAMMAR, "-o", OUTPUT, "--runtime", runtime) as watcher:
        watcher.wait_for(f"wrote {runtime}")
        watcher.wait_for(WROTE)
        runtime.unlink()
        save_by_rename(GRAMMAR, 'start: "new"\n')
        watcher.wait_for(f"wrote {runtime}")
        watcher.wait_for(WROTE)
    assert watcher.printed.count(str(runtime)) == 2
