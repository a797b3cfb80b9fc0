"""The standard defect codes come with the program, so they are compared with its own list."""

import csv
from collections.abc import Iterator
from importlib.resources import files

from praca.audit.findings import Finding, Places, label_of, quoted
from praca.codes.models import DefectCode
from praca.journal.stored import read


def check_standard_codes(places: Places) -> Iterator[Finding]:
    source = files("praca.codes") / "data" / "defect_codes.csv"
    with source.open(encoding="utf-8") as file:
        standard = {row["code"]: row for row in csv.DictReader(file)}
    stored = DefectCode.objects.filter(project=None).order_by("id")
    for row in read(stored, ("code", "name", "category", "stage")):
        place = f"Standard defect code {row['code']}"
        if (expected := standard.pop(row["code"], None)) is None:
            yield Finding(place, "it is not in the standard list.")
            continue
        for name, value in row.items():
            if value != expected[name]:
                fault = f"is {quoted(value)}, but the standard list has {quoted(expected[name])}."
                yield Finding(place, f"{label_of(DefectCode, name)} {fault}")
    for code in standard:
        yield Finding(f"Standard defect code {code}", "it was deleted.")
