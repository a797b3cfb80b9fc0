"""What a report's class adds to the guards."""

from collections.abc import Iterator

from praca.common.errors import Missing
from praca.problems.article_summary import concessions_of
from praca.problems.class_rules import NeededFor
from praca.problems.models import Problem


def misclassed(problem: Problem) -> Iterator[Missing]:
    if problem.is_misclassed:
        message = (
            f"It counts as a failure, which cannot be {problem.report_class}. Raise its class."
        )
        yield Missing("report_class", message)


def left_out_of_concession(problem: Problem, board_waived: bool, customer_slot: str) -> list[str]:
    """Those whom the report's class wants, and a decision on its articles goes without."""
    rules, skipped = problem.rules, []
    if board_waived and rules.board != NeededFor.NEVER:
        skipped.append("the board")
    if not customer_slot and rules.customer != NeededFor.NEVER:
        skipped.append("the customer")
    return skipped


def decided_under_lighter_rules(problem: Problem) -> Iterator[Missing]:
    """For a class whose rules have changed. A change of class takes such decisions back."""
    for number, board_waived, customer in concessions_of(problem) if problem.class_rules else ():
        if skipped := left_out_of_concession(problem, board_waived, customer):
            yield Missing(
                "articles",
                f"Decision {number} goes without {' and '.join(skipped)}, as {problem.report_class}"
                " does not allow. Withdraw it, or make its articles suspect again.",
            )
