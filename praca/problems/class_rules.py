"""What a report's class asks of it. A report keeps the rules that it entered a step with."""

from dataclasses import dataclass

from django.db import models

from praca.problems.choices import BOARD_DISPOSITIONS

CODE, PLAN, RATING = "defect_code", "plan", "risk_rating"
# What a report with no class needs for review. A failure needs these whatever its class.
STANDARD = (
    "process",
    "analysis",
    "root_cause",
    "root_cause_category",
    "effect",
    CODE,
    "disposition_rationale",
    PLAN,
)
OPTIONAL = (
    "domain",
    "unit",
    "identifier",
    "lot_affected",
    "quantity_affected",
    "procedure",
    "location",
    "article_type",
    "measured",
    "specified",
    "containment",
    "failure_mode",
    RATING,
)
# Those that are not one field.
GROUP_NAMES = {
    CODE: "Defect code",
    PLAN: "A corrective action, or a reason for none",
    RATING: "Risk rating",
}


class NeededFor(models.TextChoices):
    """When the board, or the customer, must approve a disposition."""

    NEVER = "never", "Never"
    CONCESSIONS = "concessions", "For a repair, a use as is or a waiver"
    ALWAYS = "always", "For every disposition"


def is_needed(rule: str, disposition: str) -> bool:
    concession = disposition in BOARD_DISPOSITIONS
    return rule == NeededFor.ALWAYS or (rule == NeededFor.CONCESSIONS and concession)


@dataclass(frozen=True)
class ClassRules:
    """The defaults are those of a report with no class. They are stored, so never change one."""

    required: tuple[str, ...] | list[str] = STANDARD
    board: str = NeededFor.CONCESSIONS.value
    customer: str = NeededFor.NEVER.value
    allows_failures: bool = True
    short_form: bool = False


class CustomerSlot(models.TextChoices):
    """Where a report, a waiver or a decision on articles stands with the customer."""

    NEEDED = "needed", "Needed, once the team has signed"
    DUE = "due", "Awaited"
    APPROVED = "approved", "Given"


class WithCustomerSlot(models.Model):
    """`praca.customers` fills the slot. It is blank where the customer has no say."""

    customer_approval = models.CharField(
        "customer’s approval", max_length=20, choices=CustomerSlot, blank=True
    )

    class Meta:
        abstract = True

    @property
    def awaits_customer(self) -> bool:
        return self.customer_approval in (CustomerSlot.NEEDED, CustomerSlot.DUE)


def customer_slot(rule: str, disposition: str) -> str:
    return CustomerSlot.NEEDED.value if is_needed(rule, disposition) else ""
