# Both hooks always run: a grammar may have any extension, and may import any file.
# pre-commit notices only changes to tracked files, so a new parser must fail the hook itself.
- id: llgen-generate
  name: llgen generate
  description: Regenerate the stale parsers among those that [tool.llgen] lists.
  entry: llgen generate --require-tracked
  language: python
  pass_filenames: false
  always_run: true

- id: llgen-check
  name: llgen generate --check
  description: Fail if a parser that [tool.llgen] lists is stale or untracked.
  entry: llgen generate --check --require-tracked
  language: python
  pass_filenames: false
  always_run: true
