"""A log of reports under random upkeep, with an import after each step."""

import csv
import io
import random

import pytest

from praca.exchange.errors import TableError
from praca.problems.models import Link
from tests.praca.imports.loading import load
from tests.world import day


class Log:
    """Each row's "Location" is its own and never changes, so that its report can be found."""

    def __init__(self, chance, identified):
        self.chance, self.rows = chance, []
        self.columns = ["Date", "Title", "Description", "Status", "Location", "Notes"]
        self.columns += ["NCR no"] if identified else []
        self.later_columns = ["Shift", "Lot", "Action 1", "Related NCR", "Action 2"]
        if not identified:
            self.later_columns.remove("Related NCR")
        for _ in range(3):
            self.add_row()
        self.add_column()

    def add_row(self):
        chance, count = self.chance, len(self.rows) + 1
        self.rows.append(
            {
                "NCR no": f"N-{count}",
                "Date": str(day(chance.randint(1, 4))),
                "Title": chance.choice(["Leak", "Crack", f"Fault {count}"]),
                "Description": f"Seen on bench {count}",
                "Status": "Open",
                "Location": f"Bay {count}",
                "Lot": chance.choice(["", "L1", "L2"]),
                "Action 1": chance.choice(["", "Replace the seal"]),
                "Action 2": chance.choice(["", "Train staff"]),
                "Related NCR": chance.choice(["", f"N-{count - 1}", f"N-{count + 1}"]),
                "Shift": chance.choice(["", "Night"]),
            }
        )

    def sort(self):
        self.chance.shuffle(self.rows)

    def edit(self):
        row = self.chance.choice(self.rows)
        name = self.chance.choice(["Title", "Description", "Notes", "Action 1", "Lot"])
        row[name] = f"{row.get(name) or 'Replace the seal'} {self.chance.randint(1, 99)}"

    def change_status(self):
        self.chance.choice(self.rows)["Status"] = self.chance.choice(["Closed", "In progress"])

    def add_column(self):
        if self.later_columns:
            self.columns.append(
                self.later_columns.pop(self.chance.randrange(len(self.later_columns)))
            )

    def saved(self):
        columns = self.chance.sample(self.columns, len(self.columns))
        writer = csv.DictWriter(text := io.StringIO(), columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(self.rows)
        return text.getvalue()

    def said(self, row, *names):
        return sorted(row[name] for name in names if name in self.columns and row[name])


def import_it(world, log):
    mapping = log.chance.choice([{}, {"analysis": "Notes"}, {"state": ""}])
    file, answers = log.saved(), {"changed": "update"}
    try:
        load(world, "problems", file, columns=mapping, answers=answers)
    except TableError as error:
        assert all("may be LV-" in fault.cause for fault in error.parts)
        # The person knows which of the rows in doubt are new.
        there = set(world.project.problems.values_list("location", flat=True))
        new = [f.line for f in error.parts if log.rows[f.line - 2]["Location"] not in there]
        answers |= {"doubtful": "skip", "except_lines": ",".join(map(str, new))}
        load(world, "problems", file, columns=mapping, answers=answers)


@pytest.mark.parametrize(("seed", "identified"), [(0, True), (0, False), (4, False), (46, False)])
def test_any_upkeep_leaves_each_true_row_there_once(world, seed, identified):
    log = Log(chance := random.Random(seed), identified)
    steps = [log.add_row, log.sort, log.edit, log.edit, log.change_status, log.add_column]
    import_it(world, log)
    made = {}
    for _ in range(8):
        for step in chance.sample(steps, 2):
            step()
        import_it(world, log)
        reports = list(world.project.problems.values_list("location", "number"))
        assert sorted(name for name, _ in reports) == sorted(row["Location"] for row in log.rows)
        assert all(made.setdefault(name, number) == number for name, number in reports)
    for row in log.rows:
        report = world.project.problems.get(location=row["Location"])
        if not report.closed_elsewhere:
            assert (report.title, report.description) == (row["Title"], row["Description"])
            texts = sorted(each.text for each in report.actions.all())
            assert texts == log.said(row, "Action 1", "Action 2")
            assert [each.lot for each in report.parts.all()] == log.said(row, "Lot")
    names = {row["NCR no"] for row in log.rows}
    pairs = {
        tuple(sorted((row["NCR no"], other)))
        for row in log.rows
        for other in names.intersection(log.said(row, "Related NCR"))
    }
    stored = Link.objects.values_list("problem__legacy_id", "target__legacy_id")
    assert sorted(tuple(sorted(each)) for each in stored) == sorted(pairs)
