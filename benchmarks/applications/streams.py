"""JSON lines through `parse_each`: `python -m benchmarks.applications.streams`.

Each figure comes from a new process, which imports nothing but the generated module.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import llgen
from harness.bundled import GRAMMARS

# The contenders take turns of about 1 MB, so that a busy spell hits them all.
RACE = """
import gc, itertools, sys, time, stream_parser as parser

def timed(work):
    start = time.process_time()
    work()
    gc.collect(1)
    return time.process_time() - start

def each():
    for item in itertools.islice(items, len(lines)):
        pass

def by_line():
    for line in lines:
        parser.parse(line)

spent = [0.0, 0.0, 0.0]
with open(sys.argv[1], encoding="utf-8") as file, open(sys.argv[1], encoding="utf-8") as again:
    items = parser.parse_each(file)
    for turn in itertools.count():
        if not (lines := again.readlines(1_000_000)):
            break
        array = f"[{','.join(lines)}]"
        if not turn:
            check = list(parser.parse_each(lines))
            assert check == [parser.parse(line) for line in lines]
            del check
        for index, work in enumerate([each, by_line, lambda: parser.parse(array)]):
            spent[index] += timed(work)
    assert next(items, None) is None
print(*spent)
"""
# ru_maxrss would count the process that started this one.
MEMORY = """
import re, sys, time, stream_parser as parser
with open(sys.argv[1], encoding="utf-8") as file:
    count = sum(1 for _ in parser.parse_each(file))
with open("/proc/self/status") as status:
    print(count, re.search(r"VmHWM:\\s*(\\d+)", status.read())[1], time.process_time())
"""


def write_log(path: Path, size: int) -> int:
    """Seeded records of a web service. Returns how many."""
    rng, count = random.Random(1), 0
    words = ["user", "order", "café", "timeout", 'said "no"', "cache", "retry", "ok"]
    with path.open("w", encoding="utf-8") as file:
        while size > 0:
            record = {
                "time": f"2026-03-{rng.randint(1, 28):02}T{rng.randint(0, 23):02}:00:00Z",
                "level": rng.choice(["debug", "info", "warning", "error"]),
                "request": {
                    "id": rng.getrandbits(40),
                    "path": "/".join(rng.sample(words, 3)),
                },
                "status": rng.choice([200, 200, 304, 404, 500]),
                "seconds": round(rng.random(), 4),
                "cached": rng.choice([True, False, None]),
                "tags": rng.sample(words, rng.randint(0, 4)),
            }
            size -= file.write(json.dumps(record, ensure_ascii=False) + "\n")
            count += 1
    return count


def run(program: str, log: Path) -> list[float]:
    command = [sys.executable, "-S", "-c", program, log.name]
    return list(map(float, subprocess.check_output(command, cwd=log.parent).split()))


def main() -> None:
    command = argparse.ArgumentParser(description=__doc__)
    command.add_argument("--megabytes", type=float, default=200, help="to stream")
    command.add_argument(
        "--raced", type=float, default=20, help="megabytes for the ratios"
    )
    given = command.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        log, sample = Path(folder, "log.jsonl"), Path(folder, "sample.jsonl")
        records = write_log(log, int(given.megabytes * 1e6))
        write_log(sample, int(given.raced * 1e6))
        for name in ("json.llg", "json_values.llg"):
            source = llgen.generate(llgen.load(GRAMMARS / name), extras=["stream"])
            Path(folder, "stream_parser.py").write_text(source, encoding="utf-8")
            each, by_line, at_once = run(RACE, sample)
            count, kilobytes, seconds = run(MEMORY, log)
            if count != records:
                raise SystemExit(f"{name}: {count:.0f} items of {records}")
            print(
                f"{name}: {given.megabytes:g} MB in {seconds:.1f} s and {kilobytes * 1024 / 1e6:.1f} MB."
                f" On {given.raced:g} MB, {by_line / each:.0%} of the speed of parse on each line,"
                f" and {at_once / each:.0%} of that of parse on arrays of 1 MB.",
                flush=True,
            )


if __name__ == "__main__":
    main()
