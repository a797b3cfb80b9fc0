"""Log the rows of a file as runs: all of them, or none."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from itertools import groupby
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from growth.imports.run_rows import RunRow
from growth.models import Campaign, Outcome, Run
from growth.selectors import find_test_type
from growth.services.failures import check_link
from growth.services.runs import log_plain_runs, log_run
from praca.accounts.models import User
from praca.common.fields import read_estimate, validate_past
from praca.common.idempotency import digest
from praca.exchange.cells import name_key
from praca.exchange.errors import Faults
from praca.exchange.same_value import likeness
from praca.imports.fields import cause_of, yes_or_no
from praca.imports.kind import Progress, in_batches
from praca.problems.models import Problem
from praca.problems.selectors import find_problem
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import BulkUnitFinder
from praca.search.index import indexing_once

Values = dict[str, Any]

# Columns that together mark a file as one of this program's own exports.
_EXPORTED = ("number", "campaign", "void")
_CREDIT = ("effectiveness", "coverage")
_COMPARED = ("date", "outcome", "test_type", "unit", "hours", "cycles", "notes")
_NOT_PLAIN = {"problem", "shares", *_CREDIT}


@dataclass
class Imported:
    runs: list[Run] = field(default_factory=list)
    skipped: int = 0


def import_runs(
    user: User, campaign: Campaign, rows: list[RunRow], *, dry_run: bool = False
) -> Imported:
    faults = Faults()
    with writing(user, campaign.project, CONTRIBUTORS):
        log = RunLog(campaign, rows, faults)
        faults.raise_if_any()
        imported = Imported(log.write(user), log.skipped)
        transaction.set_rollback(dry_run)
    return imported


class RunLog:
    """The rows that are new to a campaign, checked against its project. Only `write` writes."""

    def __init__(
        self,
        campaign: Campaign,
        rows: Sequence[RunRow],
        faults: Faults,
        column_of: Callable[[str], str] = str,
        *,
        skip_resaved: bool = True,
    ) -> None:
        self.campaign, self.project, self._column_of = campaign, campaign.project, column_of
        self.new: dict[int, Values] = {}  # By line, oldest first.
        self.skipped = self.void = 0
        self._lookups = {
            "test_type": cache(partial(find_test_type, campaign)),
            "unit": cache(BulkUnitFinder(self.project).find),
        }
        known = set(self.project.runs.values_list("fingerprint", flat=True))
        self.fingerprints: set[str] = set()
        self.same: dict[str, RunRow] = {}  # The rows that were skipped, by their fingerprints.
        for row in rows:
            # It names the campaign imported into, so that a run moved since is still known.
            self.fingerprints.add(fingerprint := digest(campaign.pk, row.fingerprint))
            if fingerprint in known or self._is_own(row):
                self.skipped += 1
                self.same[fingerprint] = row
            elif values := self._values(row, faults):
                self.new[row.line] = values | {"fingerprint": fingerprint}
        if skip_resaved:
            self._skip_resaved(self.fingerprints)

    def read_again(self, fingerprint: str) -> Values | None:
        """What a skipped row says. It was checked when it came in."""
        values = self._values(self.same[fingerprint], Faults())
        return values and values | {"fingerprint": fingerprint}

    def _skip_resaved(self, fingerprints: set[str]) -> None:
        """A spreadsheet respells dates and numbers in kept columns, which alters a fingerprint."""
        imported = self.campaign.runs.exclude(fingerprint="").exclude(extra={})
        earlier = defaultdict(list)
        for run in imported.values("fingerprint", "extra", *_COMPARED) if self.new else ():
            if run["fingerprint"] not in fingerprints:
                earlier[_likeness(run)].append(run["extra"])
        usual = {"test_type": self.campaign.default_test_type}
        for line, values in list(self.new.items()) if earlier else ():
            twins = earlier[_likeness(usual | values)]
            # With the same spelling, the fingerprint saw a real difference: the time of day.
            if twins and values["extra"] not in twins:
                twins.pop()
                del self.new[line]
                self.skipped += 1

    @cached_property
    def _runs(self) -> set[tuple[Any, ...]]:
        runs = self.project.runs.values_list("number", "campaign__key", "date", "outcome")
        return {(str(number), *rest) for number, *rest in runs}

    def _is_own(self, row: RunRow) -> bool:
        """Whether the row is from an export of this project's own runs."""
        number, key, void = map(row.extra.get, _EXPORTED)
        return bool(number and key and void and (number, key, row.date, row.outcome) in self._runs)

    def _values(self, row: RunRow, faults: Faults) -> Values | None:
        names = ("date", "outcome", "hours", "cycles", "notes")
        values, extra = {name: getattr(row, name) for name in names}, dict(row.extra)
        exported = all(map(extra.get, _EXPORTED))

        def attempt(name: str, work: Callable[[], Any]) -> Any:
            try:
                return work()
            except (ValidationError, ValueError) as error:
                faults.add(row.line, cause_of(error), column=self._column_of(name))
                return None

        for label in [each for each in extra if name_key(each) == "void"]:
            if attempt(label, partial(yes_or_no, extra.pop(label))):
                self.void += 1
                return None
        attempt("date", partial(validate_past, row.date))
        attempt("notes", partial(Run._meta.get_field("notes").run_validators, row.notes))
        for name, find in self._lookups.items():
            if text := getattr(row, name):
                values[name] = attempt(name, partial(find, text))
        if row.problem:
            values |= attempt("problem", partial(self._link, row, exported)) or {}
        for name in extra.keys() & _CREDIT if exported else ():
            credit = attempt(name, partial(read_estimate, extra.pop(name)))
            values[name] = credit and (credit.low if name == "coverage" else credit)
        for name in _EXPORTED if exported else ():
            extra.pop(name, None)
        return values | {"extra": extra}

    @cached_property
    def _earlier(self) -> dict[str, list[int]]:
        """Reports, by what they were called where they came from."""
        found: dict[str, list[int]] = {}
        named = (
            self.project.problems.submitted().filter(undo=None).exclude(legacy_id="", imported=None)
        )
        for pk, legacy_id, kept in named.values_list("pk", "legacy_id", "imported_columns"):
            for name in {legacy_id, kept.get("number", "")} - {""}:
                found.setdefault(name.casefold(), []).append(pk)
        return found

    def _link(self, row: RunRow, exported: bool) -> Values:
        if row.outcome != Outcome.FAIL:
            raise ValidationError("Only a failed run has a report.")
        earlier = self._earlier.get(row.problem.casefold(), [])
        if exported:
            # Another project's number means nothing here, unless its report was imported too.
            if len(earlier) != 1:
                return {"shares": row.problem}
        else:
            own = self.project.problems.submitted().filter(number__iexact=row.problem)
            earlier = list({*own.values_list("pk", flat=True), *earlier})
        if len(earlier) > 1:
            numbers = " or ".join(map(str, Problem.objects.filter(pk__in=earlier[:5])))
            raise ValidationError(
                f"“{row.problem}” could be {numbers}: it is their number or earlier identifier."
            )
        problem = (
            Problem.objects.get(pk=earlier[0])
            if earlier
            else find_problem(self.project, row.problem)
        )
        check_link(Run(project=self.project, date=row.date, entered=2**62, problem=problem))
        return {"problem": problem}

    def write(
        self, user: User, progress: Progress = lambda *_: None, reason: str = ""
    ) -> list[Run]:
        runs, opened, faults = list[Run](), dict[str, Any](), Faults()
        with indexing_once():
            for batch in in_batches(list(self.new.items()), progress, 200):
                for plain, alike in groupby(batch, lambda pair: _is_plain(pair[1])):
                    if plain:
                        runs += log_plain_runs(user, self.campaign, [v for _, v in alike], reason)
                        continue
                    for line, values in alike:
                        try:
                            runs.append(self._log(user, dict(values), opened, reason))
                        except ValidationError as error:
                            for name, messages in error.message_dict.items():
                                faults.add(line, " ".join(messages), column=self._column_of(name))
            faults.raise_if_any()
        return runs

    def _log(self, user: User, values: Values, opened: dict[str, Any], reason: str) -> Run:
        if name := values.pop("shares", None):
            values["problem"] = opened.get(name)
        run = log_run(user, self.campaign, reason=reason, **values)
        opened[name] = run.problem
        return run


def _is_plain(values: Values) -> bool:
    return bool(values["outcome"] != Outcome.FAIL and _NOT_PLAIN.isdisjoint(values))


def _likeness(run: Any) -> str:
    read = [getattr(value, "pk", value) for value in map(run.get, _COMPARED)]
    return digest(read, likeness(run["extra"]))
