# SPDX-License-Identifier: GPL-2.0-only
"""The examples that an ns-3 tree's test.py runs: name, whether to run it, and under valgrind."""

# test.py reads this list as text, up to the first closing bracket, so it takes no annotation.
cpp_examples = [
    ("coded-edge-first --rounds=20", "True", "True"),
    ("coded-edge-digits", "True", "True"),
    ("coded-edge-collusion", "True", "True"),
    ("coded-edge-stragglers", "True", "False"),
    ("coded-edge-fountain", "True", "False"),
    ("coded-edge-policy", "True", "False"),
    ("coded-edge-processor", "True", "False"),
    ("coded-edge-download", "True", "False"),
    ("coded-edge-layers", "True", "False"),
    ("coded-edge-manet", "True", "False"),
    ("coded-edge-wifi --rounds=1", "True", "False"),
    ("coded-edge-drive", "True", "False"),
    ("coded-edge-coexistence --runs=1", "True", "False"),
    ("coded-edge-lte", "True", "False"),
    ("coded-edge-nr --rounds=1", "True", "False"),
]
