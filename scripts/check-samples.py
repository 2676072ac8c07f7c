#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Usage: check-samples.py [FILE...]

Compiles the C++ samples of Markdown pages and the @code blocks of headers, as CONTRIBUTING.md
describes. Without names, it takes all pages and public headers. The build must be configured.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CODED_EDGE_BUILD", ROOT / "build"))
FENCE = re.compile(r"^ *```+ *(?:cpp|c\+\+) *\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
CODE = re.compile(r"[@\\]code[^\n]*\n(.*?)^[^\n]*[@\\]endcode", re.MULTILINE | re.DOTALL)
COMMENT_OR_TEXT = re.compile(r"""//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.DOTALL)
# What cannot stand inside a function: types, templates, ns-3's macros, and functions' definitions.
DEFINITION = re.compile(
    r"\s*(?:(?:class|struct|enum|template|namespace|using|NS_OBJECT\w+|NS_LOG_COMPONENT\w+)\b"
    r"|(?!else\b)[\w:][\w:<>,*&\s]*[\s*&][\w:]+\([^;{]*\)[\w\s]*\{)"
)


def find_samples(path: Path) -> Iterator[tuple[int, str]]:
    """Yields the number of the first line and the text of each sample."""
    text = path.read_text(encoding="utf-8")
    for match in (FENCE if path.suffix == ".md" else CODE).finditer(text):
        sample = match[1] if path.suffix == ".md" else re.sub(r"(?m)^ *(\*|///)", "", match[1])
        yield text.count("\n", 0, match.start(1)) + 1, sample


def split_statements(first: int, sample: str) -> Iterator[tuple[int, str]]:
    """Yields the top-level statements and definitions, without comments and string contents."""
    bare = COMMENT_OR_TEXT.sub(lambda match: "\n" * match[0].count("\n"), sample).splitlines()
    start = 0
    for end, line in enumerate(bare, 1):
        part = "\n".join(bare[start:end])
        closed = sum(map(part.count, "({")) == sum(map(part.count, ")}"))
        if end == len(bare) or (closed and re.search(r"[;}]\s*$|^\s*#", line)):
            yield first + start, part
            start = end


def make_sources(path: Path, prelude: Path) -> Iterator[str]:
    """Yields a source for each complete program, and one with all fragments in nested scopes."""
    includes, definitions, statements = "", "", ""
    count = 0
    for first, sample in find_samples(path):
        if re.search(r"\bint\s+main\(", sample):
            yield f"#line {first} {json.dumps(str(path))}\n{sample}"
            continue
        count += 1
        definitions += "namespace sample {\n"
        statements += "{\n"
        for line, part in split_statements(first, sample):
            lines = sample.splitlines()[line - first :][: part.count("\n") + 1]
            code = "\n".join([f"#line {line} {json.dumps(str(path))}", *lines, ""])
            if part.lstrip().startswith("#"):
                includes += code
            elif DEFINITION.match(part):
                definitions += code
            else:
                statements += code
    if count > 0:
        closing = "}" * count
        includes = f'#include "{prelude}"\n{includes}'
        yield f"{includes}{definitions}void Run() {statements}{closing}{closing}\n"


def get_compile_command() -> list[str]:
    """Returns the command that compiles an example, which sees only the public headers."""
    entries = json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8"))
    example = next(entry for entry in entries if entry["file"].endswith("/coded-edge-first.cc"))
    words = shlex.split(example["command"])
    return [*words[: words.index("-o")], "-Wno-unused", "-Wno-unused-parameter"]


def main() -> int:
    if not (BUILD / "compile_commands.json").exists():
        sys.exit(f"{BUILD} is not configured; run ./coded-edge docs first")
    paths = [Path(name) for name in sys.argv[1:]]
    if not paths:
        headers = (BUILD / "public-headers.txt").read_text(encoding="utf-8").splitlines()
        paths = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *(ROOT / name for name in headers)]
    command = get_compile_command()

    def fails_to_compile(source: str) -> bool:
        arguments = [*command, "-fsyntax-only", "-x", "c++", "-"]
        return subprocess.run(arguments, input=source, encoding="utf-8", check=False).returncode != 0

    with tempfile.TemporaryDirectory() as directory, ThreadPoolExecutor(os.cpu_count()) as pool:
        # Parsing the prelude would take most of the time, so it is precompiled.
        prelude = Path(directory, "prelude.h")
        prelude.write_text(f'#include "{ROOT}/docs/site/samples.h"\n', encoding="utf-8")
        subprocess.run([*command, "-x", "c++-header", prelude], check=True)
        sources = [source for path in paths for source in make_sources(path, prelude)]
        failures = sum(pool.map(fails_to_compile, sources))
    count = sum(1 for path in paths for _ in find_samples(path))
    print(f"{count} samples: {'some do not compile' if failures else 'ok'}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
