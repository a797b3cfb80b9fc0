"""When a minor nonconformance can take its steps in fewer forms. Every signature is still given."""

from praca.problems import guards
from praca.problems.choices import ReportState
from praca.problems.permissions import ReportPermissions
from praca.projects.roles import Role


def may_disposition_and_sign(standing: ReportPermissions) -> bool:
    return (
        standing.problem.has_short_form
        and standing.may("send_to_review")
        and bool(standing.signable_on_entering(ReportState.REVIEW))
    )


def may_review_and_verify(standing: ReportPermissions) -> bool:
    """Whether S&MA's is the last signature of the review, and nothing is then left to do."""
    problem = standing.problem
    return (
        problem.has_short_form
        and problem.state == ReportState.REVIEW
        and standing.unsigned == [Role.SMA]
        and standing.can_take("sign")
        and not (problem.awaits_board or problem.awaits_customer)
        and not any(guards.for_verification(problem))
        and Role.SMA in standing.signable_on_entering(ReportState.APPROVAL)
    )
