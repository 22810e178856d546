# Both hooks always run: a grammar may have any extension, and may import any file.
- id: llgen-generate
  name: llgen generate
  description: Regenerate the stale parsers among those that [tool.llgen] lists.
  entry: llgen generate
  language: python
  pass_filenames: false
  always_run: true

- id: llgen-check
  name: llgen generate --check
  description: Fail if a parser that [tool.llgen] lists is stale.
  entry: llgen generate --check
  language: python
  pass_filenames: false
  always_run: true
