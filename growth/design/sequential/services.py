"""Planning a sequential test, and changing the plan."""

from typing import Any

from growth.design.sequential.models import SequentialTest
from growth.design.sequential.progress import progress
from growth.ledger.records import read_records
from growth.models import Campaign, Outcome
from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.roles import CONTRIBUTORS

CHANGED_UNDER_WAY = "sequential_test.changed_under_way"


def plan_test(user: User, campaign: Campaign, *, reason: str = "", **values: Any) -> SequentialTest:
    project = campaign.project
    with writing(user, project, CONTRIBUTORS):
        entered = journal.next_sequence(project.pk)
        test = SequentialTest(project=project, campaign=campaign, entered=entered)
        assign(test, values, SequentialTest.FIELDS)
        reason = reason and required_text("reason", reason)
        journal.create(user, "sequential_test.planned", test, reason=reason)
        return test


def edit_test(
    user: User, test: SequentialTest, version: int, *, reason: str = "", **values: Any
) -> SequentialTest:
    with writing(user, test.project, CONTRIBUTORS):
        test, proposed = (SequentialTest.objects.get(pk=test.pk) for _ in range(2))
        test.check_version(version)
        _, changed = journal.propose(proposed, values, allowed=SequentialTest.FIELDS)
        # Under either start, and void runs too: their results have been seen all the same.
        seen = test.campaign.runs.filter(date__gte=min(test.starts_on, proposed.starts_on))
        under_way = seen.exclude(outcome=Outcome.NO_TEST).exists()
        moved = under_way and bool(changed.keys() & set(SequentialTest.TERMS))
        if moved or (under_way and "withdrawn" in changed):
            reason = required_text("reason", reason, "The test is under way. Say why it changes.")
            if decision := progress(test, read_records(test.campaign_id))["decision"]:
                reason = f"{reason}\nUntil then the decision was to {decision}."
        elif reason:
            reason = required_text("reason", reason)
        action = CHANGED_UNDER_WAY if moved else "sequential_test.edited"
        values |= {"changed_under_way": test.changed_under_way or moved}
        journal.update(user, action, test, values, reason=reason)
        return test
