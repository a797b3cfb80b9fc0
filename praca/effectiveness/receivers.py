from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from praca.problems.guards import failed_check_unanswered, last_failed_check
from praca.problems.models import Verification
from praca.problems.signals import verification_proposed


@receiver(verification_proposed)
def refuse_fix_from_before_failed_check(verification: Verification, **kwargs: Any) -> None:
    """Or back-dating would win back the credit that the check took away."""
    failed = last_failed_check(verification.problem)
    if failed and verification.date < failed:
        message = f"The earlier fix was found not to hold later, on {failed}."
        raise ValidationError({"date": message})
    if failed_check_unanswered(verification.problem):
        raise ValidationError(
            f"Every corrective action was done before {failed}, when the fix was found not to "
            "hold. Correct the date of the new one, or reject the report for another."
        )
