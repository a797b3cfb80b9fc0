from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import RiskRule, SigningRule
from praca.problems.services.locking import announce
from praca.problems.workflow import with_red_flag
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import Role

RULE_KEEPERS = frozenset({Role.ADMIN, Role.ASSURANCE_MANAGER})


@contextmanager
def _writing_rules(user: User, project: Project, version: int | None) -> Iterator[Project]:
    with writing(user, project, RULE_KEEPERS):
        project = Project.objects.get(pk=project.pk)
        if version is not None:
            project.check_version(version)
        yield project


def set_signing_rule(
    user: User,
    project: Project,
    step: str,
    roles: list[str],
    reason: str,
    version: int | None = None,
) -> SigningRule:
    """Choose who signs a step, for reports that enter it from now on.

    `version` is the project's.
    """
    with _writing_rules(user, project, version) as project:
        action, reason = "signing_rule.changed", required_text("reason", reason)
        if rule := project.signing_rules.filter(step=step).first():
            journal.update(user, action, rule, {"roles": roles}, subject=project, reason=reason)
        else:
            rule = SigningRule(project=project, step=step, roles=roles)
            journal.create(user, action, rule, subject=project, reason=reason)
        return rule


def set_risk_rule(
    user: User, project: Project, reason: str, version: int | None = None, **values: Any
) -> RiskRule:
    """A wider rule flags open reports at once. A narrower one waits for S&MA's next review."""
    with _writing_rules(user, project, version) as project:
        action, reason = "risk_rule.changed", required_text("reason", reason)
        rule = RiskRule.of(project.pk)
        if rule.pk:
            journal.update(
                user, action, rule, values, allowed=RiskRule.FIELDS, subject=project, reason=reason
            )
        else:
            assign(rule, values, RiskRule.FIELDS)
            journal.create(user, action, rule, subject=project, reason=reason)
        unflagged = project.problems.filter(state__in=OPEN_STATES, red_flag=False)
        for problem in unflagged.exclude(impact=None, understanding=None):
            if rule.flags(problem.impact, problem.understanding):
                flag: dict[str, Any] = {"red_flag": True}
                if problem.state == ReportState.APPROVAL:
                    flag["signers"] = with_red_flag(problem.signers)
                journal.update(user, "report.red_flagged", problem, flag, reason=reason)
                announce(user, problem)
        return rule
