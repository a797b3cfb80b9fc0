"""Article lines. They come in as suspects: a clearance or a disposition is signed here."""

from collections import Counter, defaultdict
from functools import cache, partial
from typing import Any

from praca.articles.models import ArticleLine
from praca.articles.services import add_lines
from praca.articles.workflow import MOST_AT_ONCE
from praca.exchange.errors import Faults
from praca.hardware.selectors import find_lot
from praca.imports.fields import Field, of_model
from praca.imports.kind import PREVIEWED, ImportKind, Plan, Progress, counted, in_batches, some
from praca.imports.models import Import
from praca.imports.sheet import Sheet
from praca.problems.choices import OPEN_STATES
from praca.problems.selectors import find_problem
from praca.projects.selectors import UnitFinder

Values = dict[str, Any]


class Articles(ImportKind):
    most_rows = 20_000
    why_not_undoable = "Strike out wrong article lines on their reports. Only S&MA lifts a hold."

    def fields(self) -> list[Field]:
        report, lot = (cache(partial(find, self.project)) for find in (find_problem, find_lot))
        unit = UnitFinder(self.project).find
        return [
            Field("problem", "Problem report", ("report", "number", "ncr"), True, read=report),
            Field("unit", "Unit", ("serial", "serial number", "sn"), form="identifier", read=unit),
            Field("lot", "Lot", ("lot code", "batch"), form="identifier", read=lot),
            of_model(ArticleLine, "quantity", "qty"),
            of_model(ArticleLine, "hold", "held"),
        ]

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        read = {name: sheet.values(name, faults) for name in sheet.fields}
        rows = {n: {name: by[n] for name, by in read.items() if n in by} for n in sheet.rows}
        new = {} if list(faults) else self._new(rows, faults)

        def write(record: Import, progress: Progress) -> list[str]:
            for numbers in in_batches(list(new), progress, MOST_AT_ONCE):
                by_report = defaultdict(list)
                for line in (dict(new[n]) for n in numbers):
                    by_report[line.pop("problem")].append(line)
                for problem, lines in by_report.items():
                    add_lines(self.user, problem, lines, f"{record}: {record.file_name}")
            return []

        preview = [
            {"Line": str(n)} | {f.label: _shown(new[n].get(f.name)) for f in sheet.fields.values()}
            for n in list(new)[:PREVIEWED]
        ]
        notes = ["Every line comes in as a suspect."]
        if unread := sheet.kept_labels():
            notes.append(f"Columns that are not read: {some(unread, 40)}.")
        what = f"{counted(len(new), 'article line')} into {self.project}"
        return Plan(len(new), len(rows) - len(new), what, write, preview, notes)

    def _new(self, rows: dict[int, Values], faults: Faults) -> dict[int, Values]:
        """Without the rows whose report lists their article already, as a second import's do."""
        listed, held = Counter[Any](), set()
        reports = {row["problem"].pk for row in rows.values()}
        stored = self.project.article_lines.filter(problem__in=reports, struck_out=False)
        for *ids, quantity, hold in stored.values_list(
            "problem", "unit", "lot", "quantity", "hold"
        ):
            listed[tuple(ids)] += quantity
            held |= {tuple(ids)} if hold else set()
        wanted, new = Counter[Any](), {}
        for n, row in rows.items():
            if cause := _fault_of(row):
                faults.add(n, cause)
            else:
                wanted[_key(row)] += row.get("quantity", 1)
                new[n] = row
        for n, row in list(new.items()):
            key, article = _key(row), row.get("unit") or row["lot"]
            most = 1 if "unit" in row else article.quantity
            if most is not None and wanted[key] > most:
                faults.add(n, f"the file lists {wanted[key]:,} of {article}, which has {most:,}.")
            elif key in listed:
                del new[n]
                if listed[key] != wanted[key] or (row.get("hold") and key not in held):
                    cause = f"{row['problem']} lists {article} with another quantity, or no hold."
                    faults.add(n, f"{cause} Change it there.")
            elif row["problem"].state not in OPEN_STATES:
                faults.add(n, f"{row['problem']} is {row['problem'].state}, so it takes no lines.")
        return new


def _fault_of(row: Values) -> str:
    if ("unit" in row) == ("lot" in row):
        return "give a unit, or a lot and a quantity, but not both."
    if "lot" in row and not row.get("quantity"):
        return "say how many of the lot."
    return "a unit is one article." if "unit" in row and row.get("quantity", 1) != 1 else ""


def _key(row: Values) -> tuple[int | None, ...]:
    return tuple(row[name].pk if name in row else None for name in ("problem", "unit", "lot"))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else str(value)
