"""What the tests and the benchmarks share: inputs, reference parsers and invariants."""
