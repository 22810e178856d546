"""Tries the bundled parsers with nothing but the standard library, as in Pyodide."""

import json
import pickle
import sys
from pathlib import Path

sys.path.insert(0, ".")

from harness import bundled  # noqa: E402

for folder in sorted((bundled.GRAMMARS / "samples").iterdir()):
    parser = bundled.parser(folder.name)
    for sample in sorted(folder.iterdir()):
        value = parser.parse_file(sample)
        assert pickle.loads(pickle.dumps(value)) == value, sample

values, trees = bundled.parser("json_values"), bundled.parser("json")
for sample in Path("grammars/samples/json").iterdir():
    assert values.parse_file(sample) == json.loads(sample.read_bytes()), sample

_, errors = trees.parse_recovering("[1 2, {3: 4}]")
assert [(error.column, error.expected[0]) for error in errors][0] == (4, '","')
assert len(errors) == 2

assert trees.parse("[" * 10_000 + "]" * 10_000).end == 20_000
assert bundled.parser("python").parse("(" * 1_000 + "1" + ")" * 1_000).end == 2_001
assert len(values.parse("[" + "1," * 100_000 + "1]")) == 100_001

print("The bundled parsers work on", sys.platform, sys.version)
