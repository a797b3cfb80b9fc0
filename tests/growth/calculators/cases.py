"""The reference cases, and their page, docs/methods/validation.md."""

import json
from pathlib import Path

from growth.calculators.registry import InputError, calculate

HERE = Path(__file__).parent
PAGE = HERE.parents[2] / "docs/methods/validation.md"

# Each case names its source, and gives expected values as path: [value, tolerance].
CASES = [
    json.loads(line)
    for file in sorted(HERE.glob("*_cases.jsonl"), reverse=True)
    for line in file.read_text().splitlines()
]

INTRODUCTION = """\
# Validation

Each row is a case that the [calculators](../reference/calculators.md) were given, with the
expected value and its source. Of a case with several values, the row shows the one that used most
of its tolerance. The inputs are in `tests/growth/calculators/`. This page is written by running
them, and a test fails if it is out of date:

```sh
.venv/bin/python -m tests.growth.calculators.cases
```
"""


def at(answer, path):
    for step in path.split("."):
        answer = answer[int(step) if isinstance(answer, list) else step]
    return answer


def outcome(case):
    """Whether it holds; and the value, the expected one, the computed one and the tolerance."""
    try:
        answer = calculate(case["calc"], case["input"])
    except InputError as error:
        holds = "refuse" in case and case["refuse"] in error.field
        return holds, ["Refusal", f"`{case.get('refuse')}`", f"`{error.field}`", ""]
    if "refuse" in case:
        return False, ["Refusal", f"`{case['refuse']}`", "An answer", ""]

    def used(path):
        expected, tolerance = case["expect"][path]
        return abs(at(answer, path) - expected) / (tolerance or 1e-300)

    # Rounded, so that the last digits of another processor choose the same row.
    path = max(case["expect"], key=lambda path: round(used(path), 2))
    expected, tolerance = case["expect"][path]
    cells = [f"`{path}`", f"{expected:.6g}", f"{at(answer, path):.6g}", f"{tolerance:g}"]
    return all(used(path) <= 1 for path in case["expect"]), cells


def page():
    rows, held = [], 0
    for case in sorted(CASES, key=lambda case: case["calc"]):
        holds, cells = outcome(case)
        held += holds
        row = [f"`{case['calc']}`", case["id"], *cells, "Yes" if holds else "**No**"]
        rows.append(f"| {' | '.join([*row, case.get('source', '')])} |")
    head = "| Calculator | Case | Value | Expected | Computed | Within | Holds | Source |"
    total = f"{held} of {len(CASES)} cases hold."
    return "\n".join([INTRODUCTION, total, "", head, "|---" * 8 + "|", *rows, ""])


if __name__ == "__main__":
    PAGE.write_text(page())
