"""What a reader must know before relying on a sequential test's decision."""

from collections.abc import Iterator

from growth.design.sequential.models import SequentialTest
from growth.methods.percent import percent, stated_percent
from praca.common.types import Json
from praca.common.wording import several

# Even an untruncated test can exceed a stated risk by about this factor.
TOLERATED = 1.1
_MOST_NAMED = 10


def cautions(test: SequentialTest, result: Json) -> Iterator[str]:
    if test.changed_under_way:
        yield "The plan was changed once the test was under way, so its risks no longer hold."
    if known := result["runs_before_the_plan"]:
        yield (
            f"It was planned with {several(known, 'run')} already logged. Its risks hold only if "
            "the levels and the start were chosen without regard to the results."
        )
    if runs := result["corrected_runs"]:
        named = ", ".join(map(str, runs[:_MOST_NAMED])) + (
            " and others" if runs[_MOST_NAMED:] else ""
        )
        yield f"Corrected since it was planned: run {named}. Each run’s history has the change."
    if result["decision_as_entered"] == "reject" != result["decision"]:
        yield "Some runs were back-dated. In the order of their logging, they would reject."
    if answer := result["answer"]:
        yield from _of_risks(test, answer)
        yield from _of_acceptance(answer, result["decided_in"])
    left_out = result["left_out"]
    if count := left_out["runs_without_time"]:
        yield (
            f"No {test.unit} are given for {several(count, 'run')}. Such a run adds nothing to the "
            "clock, though its failure counts."
        )
    if count := left_out["excluded_failures"]:
        time = f"The {test.unit} of those runs count. " if test.timed else ""
        otherwise = result["decision_with_excluded"]
        yield (
            f"Left out as void or not relevant: {several(count, 'failure')}. {time}"
            + (f"With every failure counted, the decision is to {otherwise}." if otherwise else "")
        ).strip()
    if count := left_out["failures_without_a_run"]:
        yield f"Left out as found outside a run: {several(count, 'fault')}."


def _of_risks(test: SequentialTest, answer: Json) -> Iterator[str]:
    if answer["true_consumer_risk"] is None:
        if test.truncate_at:
            yield "Truncation changes the risks, and this test is too long to work out by how much."
        return
    for whose in ("producer", "consumer"):
        stated, true = getattr(test, f"{whose}_risk"), answer[f"true_{whose}_risk"]
        if true > TOLERATED * stated:
            yield (
                f"The true {whose}’s risk is {percent(true)}, above the {stated_percent(stated)} "
                f"stated.{' A later truncation would lower it.' if test.truncate_at else ''}"
            )


def _of_acceptance(answer: Json, decided_in: Json) -> Iterator[str]:
    if answer["decision"] != "accept":
        return
    if decided_in["failed"] and not answer["crossing"]["by_truncation"]:
        yield (
            f"The accept line was crossed during run {decided_in['run']}, which failed. A failure "
            "is taken to end its run: if it came sooner, correct the run."
        )
    if later := answer["failures"] - answer["crossing"]["failures"]:
        yield f"The decision stands, but takes no account of {several(later, 'later failure')}."
