from praca.accounts.models import User
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.models import SigningRule
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import Role

RULE_KEEPERS = frozenset({Role.ADMIN, Role.ASSURANCE_MANAGER})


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
    with writing(user, project, RULE_KEEPERS):
        project = Project.objects.get(pk=project.pk)
        if version is not None:
            project.check_version(version)
        action, reason = "signing_rule.changed", required_text("reason", reason)
        if rule := project.signing_rules.filter(step=step).first():
            journal.update(user, action, rule, {"roles": roles}, subject=project, reason=reason)
        else:
            rule = SigningRule(project=project, step=step, roles=roles)
            journal.create(user, action, rule, subject=project, reason=reason)
        return rule
