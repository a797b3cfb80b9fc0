"""Calculators: what each takes, and the keys of its answer to its own example."""

from collections.abc import Iterator, Sequence

from doctools.markdown import code_list, table
from growth.calculators.fields import Field, Records
from growth.calculators.registry import CALCULATORS, GROUPS, calculate


def blocks() -> Iterator[str]:
    for title, group in GROUPS.items():
        rows = (
            (
                f"`{each.name}`",
                each.summary,
                _takes(each.fields),
                code_list(calculate(each.name, each.example)),
            )
            for each in group
        )
        yield f"## {title}"
        yield table(("Calculator", "Gives", "Takes", "Keys of the answer"), rows)
    described = []  # Two calculators can share a field.
    for calculator in CALCULATORS.values():
        for field in calculator.fields:
            if isinstance(field, Records) and field.kinds not in described:
                described.append(field.kinds)
                rows = (
                    (f"`{kind}`", _named(member), member.help)
                    for kind, members in field.kinds.items()
                    for member in members
                )
                yield f"## The `{field.name}` of `{calculator.name}`"
                yield table((f"`{field.tag}`", "Field", "Meaning"), rows)


def _takes(fields: Sequence[Field]) -> str:
    required = ", ".join(_named(field) for field in fields if field.required)
    optional = ", ".join(_named(field) for field in fields if not field.required)
    return "; ".join(filter(None, [required, optional and f"optionally {optional}"]))


def _named(field: Field) -> str:
    text = f"`{field.name}`"
    if members := getattr(field, "members", ()):
        text += f" ({_takes(members)})"
    if options := getattr(field, "options", ()):
        text += f" ({' or '.join(map(str, options))})"
    if isinstance(field.default, int | float | str):
        text += f" = {field.default}"
    return text
