from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from growth.imports import run_rows
from growth.imports.known_runs import CHANGED, SERIES, KnownRuns
from growth.imports.row_meaning import check_one_run_a_row
from growth.imports.run_log import RunLog
from growth.imports.run_rows import OUTCOME_AS_WRITTEN
from growth.models import Campaign, Outcome, Run
from growth.selectors import find_test_type
from praca.common.idempotency import digest
from praca.exchange.errors import Faults, TableError, quoted
from praca.imports.decisions import DOUBTFUL, EXCEPT_LINES
from praca.imports.fields import Field
from praca.imports.kind import (
    EVERYDAY_ACTIONS,
    PREVIEWED,
    ImportKind,
    Plan,
    Progress,
    Question,
    counted,
    kept_note,
    some,
)
from praca.imports.kinds.report_fields import unit_link
from praca.imports.models import Import
from praca.imports.sheet import Sheet
from praca.projects.unit_items import import_notes

# Each opens a report, which takes far longer than a pass.
MOST_FAILURES = 10_000
_SHOWN = ("date", "outcome", "test_type", "unit", "hours", "cycles", "notes", "problem")


class IntoCampaign(ImportKind):
    answers_in_address = ("campaign",)

    def questions(self) -> list[Question]:
        campaigns = {each.key: str(each) for each in self.project.campaigns.filter(retired=False)}
        return [Question("campaign", "Campaign", "It is where the runs go.", campaigns, True)]

    @cached_property
    def chosen(self) -> Campaign | None:
        found: Campaign | None = self.project.campaigns.filter(
            key__iexact=self.answers.get("campaign", "")
        ).first()
        return found

    @property
    def campaign(self) -> Campaign:
        assert self.chosen, "the question is answered before any plan"
        return self.chosen

    def test_types(self) -> dict[str, str]:
        return (
            {each.name: each.name for each in self.chosen.test_types.all()} if self.chosen else {}
        )

    def link_fields(self) -> list[Field]:
        units = unit_link(self.project)
        types: dict[str, Any] = {"options": self.test_types()}
        if campaign := self.chosen:
            types["read"] = lambda name: find_test_type(campaign, name).name
        return [
            Field("test_type", "Test type", **types),
            Field("unit", "Unit", run_rows.OPTIONAL["unit"], **units),
            Field("notes", "Notes", run_rows.OPTIONAL["notes"]),
            Field("problem", "Report"),
        ]

    def plan_of(self, log: RunLog, notes: list[str]) -> Plan:
        outcomes = Counter(values["outcome"] for values in log.new.values())
        if outcomes["fail"] > MOST_FAILURES:
            raise TableError(
                f"The file has more than {MOST_FAILURES:,} failures. Split it by date."
            )
        what = (
            f"{counted(len(log.new), 'run')} into {self.campaign}: {outcomes['pass']} passed, "
            f"{outcomes['fail']} failed, {outcomes['no_test']} no test"
        )
        if log.void:
            notes.append(f"Rows left out as void: {log.void:,}.")
        units = {line: (v.get("unit"), self.campaign.item) for line, v in log.new.items()}
        notes += import_notes(self.project, units)
        kept = {name for values in log.new.values() for name in values["extra"]}
        notes += kept_note("run", sorted(kept - {OUTCOME_AS_WRITTEN}))
        first = list(log.new.items())[:PREVIEWED]
        names = [name for name in _SHOWN if any(v.get(name) not in (None, "") for _, v in first)]
        preview = [
            {"Line": str(line)} | dict(_shown(name, v) for name in names) for line, v in first
        ]

        def write(record: Import, progress: Progress) -> list[str]:
            runs = log.write(self.user, progress, f"{record}: {record.file_name}")
            reports = list(dict.fromkeys(str(run.problem) for run in runs if run.problem_id))
            return [f"Reports of the failed runs: {some(reports)}."] if reports else []

        return Plan(len(log.new), log.skipped, what, write, preview, notes)


def _shown(name: str, values: dict[str, Any]) -> tuple[str, str]:
    own: Any = Run._meta.get_field(name)
    value = values.get(name)
    text = f"{value:.10g}" if isinstance(value, float) else dict(own.flatchoices).get(value, value)
    return own.verbose_name.capitalize(), "" if value is None else str(text)


class Runs(IntoCampaign):
    strict = True
    unaffected_by = EVERYDAY_ACTIONS

    def questions(self) -> list[Question]:
        return [*super().questions(), CHANGED, DOUBTFUL, EXCEPT_LINES, SERIES]

    def fields(self) -> list[Field]:
        aliases, outcomes = (
            run_rows.REQUIRED,
            {value: str(label) for value, label in Outcome.choices},
        )
        return [
            Field("date", "Date", aliases["date"], True, "date"),
            Field(
                "outcome",
                "Outcome",
                aliases["outcome"],
                True,
                "text",
                run_rows.outcome_of,
                outcomes,
            ),
            Field("hours", "Hours", form="amount"),
            Field("cycles", "Cycles", form="count"),
            *self.link_fields(),
        ]

    def looks_like_row(self, cells: Sequence[str]) -> bool:
        return run_rows.looks_like_run(cells)

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        rows = run_rows.run_rows_of(sheet, sheet.date_order, faults)
        written, mapped = sheet.written("outcome").cells, sheet.column("outcome").cells
        for row in rows:
            if written[row.line] not in ("", mapped[row.line]):
                row.extra[OUTCOME_AS_WRITTEN] = str(written[row.line])
        read_as = {
            row.extra[OUTCOME_AS_WRITTEN]: row.outcome
            for row in rows
            if OUTCOME_AS_WRITTEN in row.extra
        }
        notes = check_one_run_a_row(sheet, {row.line: row.outcome for row in rows}, faults)
        notes += [f"{quoted(word)} was read as {outcome}." for word, outcome in read_as.items()]
        if series := self.answers.get(SERIES.name, "").casefold():
            rows = [replace(row, fingerprint=digest(series, row.fingerprint)) for row in rows]
        log = RunLog(self.campaign, rows, faults, sheet.name_of, skip_resaved=False)
        known = KnownRuns(log, rows, self.answers, faults)
        plan = self.plan_of(log, [*known.notes(), *notes[:20]])

        def write(record: Import, progress: Progress) -> list[str]:
            said = list(known.update(self.user, f"{record}: {record.file_name}"))
            return [*plan.write(record, progress), *said]

        updated = len(known.to_update)
        what, corrections = plan.what, f"corrections to {counted(updated, 'run')}"
        if updated:
            what = (
                f"{what}; and {corrections}" if plan.added else f"{corrections} in {self.campaign}"
            )
        return replace(plan, what=what, write=write, differences=known.differences, updated=updated)
