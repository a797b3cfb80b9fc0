from typing import Any

from django.core.exceptions import ValidationError
from django.dispatch import receiver

from praca.effectiveness.models import CheckOutcome
from praca.problems.models import Verification
from praca.problems.signals import verification_proposed


@receiver(verification_proposed)
def refuse_date_before_failed_check(verification: Verification, **kwargs: Any) -> None:
    """Or a back-dated verification would win back the credit that the check took away."""
    failed = verification.problem.effectiveness_checks.filter(outcome=CheckOutcome.NOT_HELD)
    last = failed.filter(checked_on__gt=verification.date).order_by("checked_on").last()
    if last:
        message = f"The earlier fix was found not to hold later, on {last.checked_on}."
        raise ValidationError({"date": message})
