"""Which tests run on another Python, and what in them stays on llgen's."""

ALL = [
    "tests/runtime",
    "tests/extras",
    "tests/conditions",
    "tests/prediction",
    "tests/grammars",
    "tests/lexing",
    "tests/scanning",
    "tests/semantics/test_actions.py",
    "tests/semantics/test_typed_trees.py",
    "tests/compatibility/test_stored.py",
    "tests/from_lark/test_to_lark.py",
    "tests/plain",
]
# For CI: each part of the runtime, from few grammars.
QUICK = [
    "tests/runtime/test_errors.py",
    "tests/runtime/test_files.py",
    "tests/runtime/test_script.py",
    "tests/runtime/test_trees.py",
    "tests/extras/test_complete.py",
    "tests/extras/test_edit.py",
    "tests/extras/test_stream.py",
    "tests/conditions/test_scanning.py",
    "tests/grammars/test_samples.py",
    "tests/grammars/test_tasks.py",
    "tests/lexing/test_automaton.py",
    "tests/lexing/test_offside.py",
    "tests/semantics/test_typed_trees.py",
]

# By patterns for a test's id.
SKIPPED = {
    "it runs mypy": ["*mypy*", "*::test_the_modules_are_clean"],
    "it tests only llgen itself": [
        "tests/grammars/test_tutorial.py::*",
        "tests/lexing/test_samples.py::*",
        "tests/lexing/test_warnings.py::*",
        "*::test_a_class_has_the_characters_that_re_gives_it*",
    ],
    "it pretends that Python 3.11 is older": [
        "*::test_possessive_loops_become_greedy*"
    ],
    "it tests how llgen.compile names modules": [
        "*::test_a_pickle_opens_unchanged*-load*",
        "*::test_a_pickle_is_not_given_to_a_grammar_of_another_name",
        "*::test_a_pickle_that_fits_several_grammars_is_refused_with_advice",
    ],
}
# These use or replace parts of the runtime, in the parser's own file.
NOT_WITH_A_SHARED_RUNTIME = [
    "*::test_it_is_scanned_a_few_times_and_given_at_once*",
    "*::test_recovery_gives_up_on_an_ending_that_a_directive_bars",
    "*::test_the_fast_scanner_gives_the_tokens_of_the_lexer*",
    "*_needs_no_prediction_*",
]

# What parsers are compared with must not change with the interpreter: python.llg is the
# syntax of 3.11, and toml.llg is TOML 1.0. So these modules, and these globals of
# test modules, are remote, like llgen.
REMOTE_MODULES = ["harness.stdlib", "tests.lexing.naive", "tests.workbench.oracles"]
REMOTE_GLOBALS = {
    "tests.grammars.test_python": ["pythons_error"],
    "tests.grammars.test_toml": ["tomllib"],
}
