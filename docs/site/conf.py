# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx's settings. The pages are the Markdown files unchanged; see scripts/build-site.sh."""

import os
import re
import subprocess

from sphinx.application import Sphinx

project = html_title = "coded-edge"
extensions = ["myst_parser"]
root_doc = "README"
include_patterns = ["*.md", "docs/**.md"]
exclude_patterns = ["build*", ".*"]
myst_heading_anchors = 4
highlight_language = "none"
smartquotes = False  # they would turn the -- of an option into a dash
html_theme = "furo"
html_show_copyright = False
html_copy_source = False


# The pages to which tables are added, and the commands whose output those are made from.
GENERATED = {
    "docs/site/options": [[name, "--help"] for name in ("run", "optimize", "calibrate", "reproduce")],
    "docs/site/attributes": [["attributes"]],
}


def make_contents(readme: str) -> list[str]:
    """A group of the site's table of contents for each row of the README's table of pages."""
    groups = {
        row.split("|")[1].strip(): re.findall(r"\[(.+?)\]\(([^)#]+)\.md\)", row)
        for row in re.findall(r"(?m)^\|.*\.md\).*", readme.partition("## Documentation")[2])
    }
    pages = [*GENERATED, "docs/site/reference/index", "CHANGELOG", "CONTRIBUTING"]
    trees = {name: [f"{title} <{path}>" for title, path in links] for name, links in groups.items()}
    return [
        "\n".join(["```{toctree}", ":hidden:", f":caption: {name}", *entries, "```"])
        for name, entries in {**trees, "Reference": pages}.items()
    ]


def escape(text: str) -> str:
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def make_tables(program: str, *arguments: str) -> list[str]:
    """A table for each heading in a program's output, of the lines "name: text [default]"."""
    path = os.path.join(os.environ["CODED_EDGE_BUILD"], "bin", f"coded-edge-{program}")
    output = subprocess.check_output([path, *arguments], encoding="utf-8")
    lines = []
    for heading, body in re.findall(r"(?m)^(\S.*):\n((?: .*\n)+)", output):
        if heading == "General Arguments":  # those of every ns-3 program
            continue
        title = program if heading == "Program Options" else heading.replace("ns3::codededge::", "")
        last = "Signature" if heading.startswith("Trace") else "Default"
        lines += ["", f"## {title}", "", f"| Name | Meaning | {last} |", "|---|---|---|"]
        for line in body.splitlines():
            row = re.fullmatch(r" +(\S+): +(.*?)(?: \[([^[]*)\])?", line)
            if row is None:
                raise ValueError(f"{path} printed a line of an unknown form: {line}")
            value = (row[3] or "").replace("ns3::codededge::", "")
            lines.append(f"| `{row[1]}` | {escape(row[2])} | {escape(value)} |")
    if not lines:
        raise ValueError(f"{path} listed nothing")
    return lines


def append_generated_text(_app: Sphinx, page: str, source: list[str]) -> None:
    lines = make_contents(source[0]) if page == root_doc else []
    for command in GENERATED.get(page, []):
        lines += make_tables(*command)
    source[0] += "\n".join(["", *lines, ""])


def setup(app: Sphinx) -> None:
    app.connect("source-read", append_generated_text)
