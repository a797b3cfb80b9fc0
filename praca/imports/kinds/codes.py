from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from praca.codes.models import CLOSING_STAGES, DefectCode, Stage
from praca.codes.services import CODE_FIELDS, CODE_KEEPERS, add_code, set_retired
from praca.exchange.cells import name_key
from praca.exchange.errors import Faults, quoted
from praca.imports.fields import Field, of_model, yes_or_no
from praca.imports.kind import Plan, Progress, Question, counted, in_batches, some
from praca.imports.kinds.listed import Listed, Values
from praca.imports.models import Import
from praca.imports.sheet import Sheet


class Codes(Listed):
    noun, named_by, roles = "defect code", "code", CODE_KEEPERS

    def questions(self) -> list[Question]:
        options = {"keep": "Keep them", "retire": "Retire them: this file replaces the list"}
        why = "They are kept unless you retire them. A report keeps a retired code."
        return [Question("unlisted", "Codes that the file does not list", why, options)]

    @property
    def replaces(self) -> bool:
        return self.answers.get("unlisted", "").casefold() == "retire"

    def fields(self) -> list[Field]:
        return [
            of_model(DefectCode, "code", "defect code", "id", "number", required=True),
            of_model(DefectCode, "name", "title", "description", "defect", required=True),
            of_model(DefectCode, "category", "group", "class", required=True),
            of_model(DefectCode, "stage"),
            Field("retired", "Retired", read=yes_or_no),
        ]

    def existing(self) -> dict[Hashable, Values]:
        codes = DefectCode.objects.of(self.project).values(*CODE_FIELDS, "retired")
        return {self.name_of(dict(code)): dict(code) for code in codes}

    def add(self, values: Values) -> None:
        retired = values.pop("retired", False)
        code = add_code(self.user, self.project, **values)
        if retired:
            set_retired(self.user, self.project, code, True)

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        plan = super().plan(sheet, faults)
        return self._as_replacement(plan, sheet, faults) if self.replaces else plan

    def _as_replacement(self, adding: Plan, sheet: Sheet, faults: Faults) -> Plan:
        """Afterwards, the codes in use are those that the file lists as in use."""
        rows = {n: row for n, row in self.rows(sheet, Faults()).items() if not row.get("retired")}
        codes: list[Any] = list(DefectCode.objects.of(self.project))
        self._check_replacement(rows, codes, faults)
        wanted = set(map(self.name_of, rows.values()))
        retiring = [c for c in codes if not c.retired and c.code.casefold() not in wanted]
        restoring = [c for c in codes if c.retired and c.code.casefold() in wanted]
        changes = [(code, True) for code in retiring] + [(code, False) for code in restoring]

        def write(record: Import, progress: Progress) -> list[str]:
            lines, reason = adding.write(record, progress), f"{record}: it replaces the list."
            for batch in in_batches(changes, progress):
                for code, retired in batch:
                    set_retired(self.user, self.project, code, retired, reason=reason)
            return lines

        what, notes = f"{adding.what}, retiring {counted(len(retiring), 'code')}", [*adding.notes]
        for verb, listed in (("Retired", retiring), ("Back in use", restoring)):
            if listed:
                notes.append(f"{verb}: {some([code.code for code in listed])}.")
        what += f" and restoring {len(restoring):,}" if restoring else ""
        return replace(adding, what=what, write=write, notes=notes, also_changed=len(changes))

    def _check_replacement(
        self, rows: dict[int, Values], codes: list[DefectCode], faults: Faults
    ) -> None:
        stored, stages = {code.code.casefold(): code for code in codes}, set()
        for line, row in rows.items():
            code = stored.get(str(self.name_of(row)))
            stages.add(code.stage if code else row.get("stage", Stage.FINAL))
            # Or the old meaning would stay in use, in a list that passes for the file's.
            if code and name_key(row["name"]) != name_key(code.name):
                cause = f"code {code.code} already means {quoted(code.name)}, and cannot change."
                faults.add(line, f"{cause} Give the row that name, or another code.")
        if not list(faults) and stages.isdisjoint(CLOSING_STAGES):
            faults.add(None, "No final code would stay in use, so no report could be closed.")
