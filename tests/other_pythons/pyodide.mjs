// Runs a Python script in Pyodide, which has no threads, no processes and a small stack.
//
//     node pyodide.mjs FOLDER_WITH_NODE_MODULES SCRIPT [ARGUMENT]...
//
// The script sees the current folder, and nothing above it.

import { createRequire } from "node:module";
import { resolve } from "node:path";

const [folder, ...argv] = process.argv.slice(2);
const { loadPyodide } = createRequire(resolve(folder, "package.json"))("pyodide");

const pyodide = await loadPyodide();
pyodide.mountNodeFS("/checkout", process.cwd());
pyodide.FS.chdir("/checkout");
pyodide.globals.set("argv", pyodide.toPy(argv));
process.exitCode = pyodide.runPython(`
import runpy, sys

sys.argv, sys.dont_write_bytecode, status = argv, True, 0
try:
    runpy.run_path(argv[0], run_name="__main__")
except SystemExit as end:
    status = end.code or 0
status
`);
