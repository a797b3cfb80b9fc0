"""A campaign's runs laid end to end on one clock, whatever their units."""

from bisect import bisect_left
from itertools import accumulate
from typing import Any

from growth.ledger.evaluation import Evaluation
from growth.methods.ledger import Failure, Fix
from growth.models.campaign import Clock
from growth.studies.calculator_inputs import calculated, lacking
from praca.common.types import Json

CLOCKS = tuple(Clock.values)
INTERVALS = 6
ON_TIMES = ("failure-rate", "trend", "duane", "crow-amsaa")


class Timeline:
    """A failure stands at the end of its run."""

    def __init__(self, found: Evaluation, clock: str) -> None:
        self.found, self.clock, self.runs = found, clock, found.records.runs
        self.lengths = [getattr(run, clock) for run in self.runs]
        self.ends = list(accumulate(float(length or 0) for length in self.lengths))
        self.total = self.ends[-1] if self.ends else 0.0
        at = {run.pk: end for run, end in zip(self.runs, self.ends, strict=True) if run.problem_id}
        self.failures = [
            (at[step.run.pk], step.event.fault)
            for step in found.own_runs
            if step.run and isinstance(step.event, Failure)
        ]
        timed = [run for run, length in zip(self.runs, self.lengths, strict=True) if length]
        self.last_timed: Any = timed[-1] if timed else None
        self.excluded = len(at) - len(self.failures)

    def summary(self) -> Json:
        own = (step for step in self.found.steps if not step.subsystem)
        return {
            "total": self.total,
            "runs": len(self.runs),
            "runs_without": self.lengths.count(None),
            "units": len({run.unit_id for run in self.runs} - {None}),
            "failures": len(self.failures),
            "excluded_failures": self.excluded,
            "failures_without_a_run": sum(step.kind == "fail" and not step.run for step in own),
        }

    def methods(self) -> Json:
        if not self.total:
            return {}
        found = {"mtbf": self._mtbf(len(self.failures))}
        if self.excluded:
            found["mtbf-with-excluded"] = self._mtbf(len(self.failures) + self.excluded)
        if self.failures and not self.failures[0][0]:
            first = next(step.run for step in self.found.own_runs if step.kind == "fail")
            why = f"{first} failed before any {self.clock} were logged. Give that run its own."
            found |= {name: lacking(name, why) for name in (*ON_TIMES, "crow-extended")}
        else:
            found |= {name: self._on_times(name) for name in ON_TIMES}
            found["crow-extended"] = self._extended()
        found["crow-grouped"] = self._grouped()
        return {f"{self.clock}-{name}": study for name, study in found.items()}

    def _mtbf(self, failures: int) -> Json:
        campaign = self.found.campaign
        return calculated(
            "mtbf",
            time=self.total,
            failures=failures,
            confidence=campaign.confidence,
            target=campaign.mtbf_target if campaign.clock == self.clock else None,
        )

    def _on_times(self, calculator: str) -> Json:
        times = [time for time, _ in self.failures]
        ended_by_failure = any(
            step.run is self.last_timed and step.kind == "fail" for step in self.found.own_runs
        )
        end = None if ended_by_failure else self.total
        has_limits = calculator in ("trend", "crow-amsaa")
        level = {"confidence": self.found.campaign.confidence} if has_limits else {}
        return calculated(calculator, times=times, end=end, **level)

    def _grouped(self) -> Json:
        """Intervals of about equal length, cut at the ends of runs."""
        cuts = (self.total * part / INTERVALS for part in range(1, INTERVALS))
        ends = sorted({self.total, *(self.ends[bisect_left(self.ends, cut)] for cut in cuts)})
        counts = [0] * len(ends)
        for time, _ in self.failures:
            counts[bisect_left(ends, time)] += 1
        confidence = self.found.campaign.confidence
        return calculated(
            "crow-grouped", interval_ends=ends, failures=counts, confidence=confidence
        )

    def _extended(self) -> Json:
        if not self.failures:
            return lacking("crow-extended", "It needs at least one failure.")
        kinds: dict[str, str] = {}
        delayed: dict[str, Any] = {fix.fault: fix for fix in self.found.planned_fixes}
        for step in self.found.steps:
            if step.kind == "fix" and isinstance(step.event, Fix):
                if step.happened < self.last_timed.happened:
                    kinds[step.event.fault] = "BC"
                else:
                    delayed[step.event.fault] = step.event
        kinds |= dict.fromkeys(delayed, "BD")
        rows = [
            {"time": time, "mode": fault, "kind": kinds.get(fault, "A")}
            for time, fault in self.failures
        ]
        fixes = {f: delayed[f].effectiveness.nominal for _, f in self.failures if f in delayed}
        return calculated("crow-extended", failures=rows, end=self.total, effectiveness=fixes)
