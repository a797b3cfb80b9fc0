"""One JUnit file is one run."""

import datetime as dt
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.imports.runs import IntoCampaign
from growth.models import Outcome, Run, TestType
from growth.selectors import find_test_type
from growth.services.cases import log_automated_run
from praca.common.fields import FractionInput, validate_past
from praca.common.idempotency import digest
from praca.exchange.errors import Faults, TableError, quoted
from praca.exchange.junit import Results, read_junit
from praca.imports.fields import cause_of
from praca.imports.kind import PREVIEWED, Plan, Progress, Question, counted, some
from praca.imports.models import Import
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.projects.roles import REPORTERS
from praca.projects.selectors import find_unit
from praca.projects.unit_items import unit_warnings

MOST_FAILING_CASES = 2000
_COVERAGE = (
    "How much of each repeat of this suite is new: 0 if it runs the same cases on the same "
    "build, 1 only if every run is a fresh test."
)


class JUnit(IntoCampaign):
    tabular = False
    also_sent_by = REPORTERS
    run: Run | None = None  # Once it is logged, or found to be there already.

    def questions(self) -> list[Question]:
        types = self.test_types() or None
        return [
            *super().questions(),
            Question("repeat_coverage", "Repeat coverage", _COVERAGE),
            Question("test_type", "Test type", "If none is given: the campaign’s first.", types),
            Question("unit", "Unit", "The serial number of what was tested."),
            Question("date", "Date", "As YYYY-MM-DD. If none is given: the file’s, or else today."),
            Question("label", "Label", "Such as a build number. It tells identical files apart."),
        ]

    def plan(self, data: bytes, faults: Faults) -> Plan:
        results, campaign = read_junit(data), self.campaign
        failing: dict[str, str] = {}
        for case in results.cases:
            if case.outcome == "fail":
                failing[case.name] = f"{failing.get(case.name, '')}\n{case.message}".strip()
        if len(failing) > MOST_FAILING_CASES:
            raise TableError(
                f"More than {MOST_FAILING_CASES:,} cases failed. Log it as one failed run."
            )
        passed, skipped = results.count("pass"), results.count("skipped")
        whole, notes = not results.count("interrupted"), []
        outcome = Outcome.FAIL if failing else Outcome.PASS if passed and whole else Outcome.NO_TEST
        if not whole:
            notes.append("The suite was interrupted, so it cannot be a pass.")
        if allowed := [case.name for case in results.cases if case.outcome == "allowed"]:
            notes.append(f"Allowed to fail, and failed: {some([n[:200] for n in allowed])}.")
        if results.stated > len(results.cases):
            notes.append(f"The file states {results.stated:,} tests, but lists fewer cases.")
        told = (self.answers.get(name, "").casefold() for name in ("label", "unit", "date"))
        fingerprint = digest(campaign.pk, results.fingerprint, *told)
        counts = f"{counted(len(results.cases), 'case')}: {passed:,} passed, "
        counts += f"{results.count('fail'):,} failed, {skipped:,} skipped"
        counts += f", {len(allowed):,} allowed to fail" if allowed else ""
        values: dict[str, Any] = self._values(results, outcome, faults) | {
            "outcome": outcome,
            "fingerprint": fingerprint,
            "hours": results.seconds and results.seconds / 3600,
            "notes": " ".join(
                [f"Automated run of {counts}.", *notes, self.answers.get("label", "")]
            ).strip(),
        }
        self.run = self.project.runs.filter(fingerprint=fingerprint).first()
        if (
            self.run
            and not results.started
            and any(_settled(c.problem) for c in self.run.failed_cases)
        ):
            raise TableError(
                f"These results are those of {self.run}, whose failure has been dealt with. "
                "With no timestamp, the file cannot show whether it is new. If it is, give --label."
            )
        if self.run:
            note = f"These results are {self.run} already. If they are a new run, give --label."
            return Plan(0, 1, "nothing", lambda *_: [], [], [note])

        def write(record: Import, progress: Progress) -> list[str]:
            reason = f"{record}: {record.file_name}"
            self.run = log_automated_run(self.user, campaign, failing, reason=reason, **values)
            reports = [each.problem for each in self.run.failed_cases]
            return [f"Reports of the failing cases: {some(reports, 200)}."] if reports else []

        cases = sorted(results.cases, key=lambda case: case.outcome != "fail")[:PREVIEWED]
        preview = [{"Case": c.name, "Outcome": c.outcome, "Message": c.message} for c in cases]
        verdict = {"pass": "a pass", "fail": "a failure", "no_test": "no test"}[outcome]
        what = f"1 run into {campaign}, on {values['date']}: {verdict}, from {counts}"
        return Plan(
            1, 0, what, write, preview, notes + unit_warnings(values.get("unit"), campaign.item)
        )

    def _values(self, results: Results, outcome: str, faults: Faults) -> dict[str, Any]:
        readers: dict[str, Any] = {
            "test_type": lambda name: find_test_type(self.campaign, name),
            "unit": lambda serial: find_unit(self.project, serial),
            "date": _date,
            "repeat_coverage": FractionInput().clean,
        }
        values: dict[str, Any] = {
            "test_type": self.campaign.default_test_type,
            "date": _day_of(results),
        }
        for name in readers.keys() & self.answers.keys():
            try:
                values[name] = readers[name](self.answers[name])
            except ValidationError as error:
                faults.add(None, f"--{name.replace('_', '-')}: {cause_of(error)}")
        if results.unread_timestamp and "date" not in self.answers:
            faults.add(
                None,
                f"The timestamp {quoted(results.unread_timestamp)} is no date, or could be two. "
                "Give the run’s date with --date.",
            )
        try:
            validate_past(values["date"])
        except ValidationError as error:
            faults.add(None, f"{cause_of(error)} Give the run’s date with --date.")
        test_type, coverage = values["test_type"], values.pop("repeat_coverage", None)
        if "repeat_coverage" not in self.answers and test_type.repeat_coverage == 1:
            faults.add(
                None,
                "Give --repeat-coverage, or lower that of the test type. Otherwise every repeat "
                f"of the suite would count as a new test, and inflate the figure. {_COVERAGE}",
            )
        lower = coverage is not None and coverage < test_type.repeat_coverage
        if lower and outcome == Outcome.PASS and _has_run(test_type):
            values["coverage"] = coverage
        return values


def _settled(problem: Problem) -> bool:
    return problem.state not in OPEN_STATES or problem.dropped or problem.verification is not None


def _has_run(test_type: TestType) -> bool:
    """The first run of a type repeats nothing."""
    return bool(test_type.runs.filter(void=False).exclude(outcome=Outcome.NO_TEST).exists())


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ValidationError("Write it as YYYY-MM-DD.") from None


def _day_of(results: Results) -> dt.date:
    today = timezone.localdate()
    day = results.started.date() if results.started else today
    # A bench's clock is often on UTC, where it may be tomorrow already.
    return today if day == today + dt.timedelta(days=1) else day
