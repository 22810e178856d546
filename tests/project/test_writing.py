import os
import signal
import stat
import subprocess
import time
from pathlib import Path

import pytest

from llgen.project.writing import write_atomically
from tests.cli.running import LLGEN, accepts, environment, llgen, python, write

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")

OUTPUT = Path("pkg/list_parser.py")


@pytest.fixture
def old_parser(project):
    """The content of a parser whose grammar has since changed to take digits."""
    llgen("generate")
    write("grammars/parts/chars.llg", "CHAR: /[0-9]/\n")
    return OUTPUT.read_bytes()


def generate_after(preparation):
    code = f"import llgen.cli, os, resource, signal\n{preparation}\nllgen.cli.main()"
    return python("-B", "-c", code, "generate")


# The kernel stops a write at this size, and kills the process unless it ignores that.
LIMIT_FILES = "resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"


def test_killed_in_mid_write(old_parser):
    result = generate_after(
        f"{LIMIT_FILES}; resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"
    )
    assert result.returncode == -signal.SIGXFSZ
    assert OUTPUT.read_bytes() == old_parser
    [draft] = set(OUTPUT.parent.iterdir()) - {OUTPUT}
    assert draft.stat().st_size == 3000

    os.utime(draft, (0, 0))
    assert llgen("generate").exit_code == 0 and accepts(OUTPUT, "[1]")
    assert list(OUTPUT.parent.iterdir()) == [OUTPUT]


def test_out_of_space_in_mid_write(old_parser):
    result = generate_after(LIMIT_FILES)
    assert result.returncode == 2
    assert result.stderr.startswith(f"error: cannot write {OUTPUT}: ")
    assert OUTPUT.read_bytes() == old_parser
    assert list(OUTPUT.parent.iterdir()) == [OUTPUT]


def test_a_read_only_folder(old_parser, project):
    # Root may write anywhere, so it turns into nobody once the parser is rendered.
    as_a_user = """if os.geteuid() == 0:
        from llgen.project import generation
        write = generation.write_atomically
        generation.write_atomically = lambda *args: (os.seteuid(65534), write(*args))
    """
    project.chmod(0o755)
    OUTPUT.parent.chmod(0o555)
    result = generate_after(as_a_user)
    OUTPUT.parent.chmod(0o755)
    assert result.returncode == 2
    assert result.stderr == f"error: cannot write {OUTPUT}: Permission denied\n"
    assert OUTPUT.read_bytes() == old_parser


def test_two_runs_at_once(old_parser):
    new_parser = llgen("generate", "grammars/list.llg", "-o-").stdout.encode()
    command = [*LLGEN, "generate", "--force"]
    runs = [subprocess.Popen(command, env=environment()) for _ in range(2)]
    while any(run.poll() is None for run in runs):
        assert OUTPUT.read_bytes() in (old_parser, new_parser)
        time.sleep(0.002)
    assert [run.returncode for run in runs] == [0, 0]
    assert OUTPUT.read_bytes() == new_parser
    assert list(OUTPUT.parent.iterdir()) == [OUTPUT]


def test_a_whole_write_inside_another(tmp_path, monkeypatch):
    path = tmp_path / "x.py"

    def interrupt(descriptor):
        monkeypatch.undo()
        write_atomically(path, "inner")
        assert path.read_text() == "inner"

    monkeypatch.setattr(os, "fsync", interrupt)
    write_atomically(path, "outer, and longer")
    assert path.read_text() == "outer, and longer"
    assert list(tmp_path.iterdir()) == [path]


def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(tmp_path):
    path = tmp_path / "x.py"
    umask = os.umask(0o027)
    try:
        write_atomically(path, "first")
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
        path.chmod(0o755)
        write_atomically(path, "second")
        assert stat.S_IMODE(path.stat().st_mode) == 0o755
    finally:
        os.umask(umask)


def test_a_link_is_followed(tmp_path):
    link = tmp_path / "link.py"
    link.symlink_to("real/x.py")
    for text in ("while it dangles", "and after"):
        write_atomically(link, text)
        assert link.is_symlink() and (tmp_path / "real/x.py").read_text() == text


def test_a_pipe_is_written_to_and_not_replaced(project):
    os.mkfifo("pipe")
    with subprocess.Popen(["sh", "-c", "cat pipe > got.py"]):
        assert llgen("generate", "grammars/list.llg", "-o", "pipe").exit_code == 0
    assert Path("pipe").is_fifo() and accepts("got.py", "[a]")
