from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from praca.problems import workflow
from praca.problems.choices import RuleFor
from praca.problems.forms import RiskRuleForm, RuleForm
from praca.problems.labels import role_label
from praca.problems.models import RiskRule
from praca.problems.services.rules import RULE_KEEPERS, set_risk_rule, set_signing_rule
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import Done, form_page


@project_page
def rules(request: ProjectRequest) -> HttpResponse:
    project = request.project
    signers = workflow.signing_rules(project)
    context = {
        "rules": [
            (step, [role_label(project.pk, role) for role in signers[step]]) for step in RuleFor
        ],
        "risk": RiskRule.of(request.project.pk),
        "steps": workflow.STEPS.values(),
        "editable": request.roles & RULE_KEEPERS,
    }
    return render(request, "problems/workflow.html", context)


@project_page
def edit_rule(request: ProjectRequest, step: str) -> HttpResponse:
    if step not in RuleFor.values:
        raise Http404
    require_role(request.roles, RULE_KEEPERS)
    back = reverse("workflow", args=[request.project.key])

    def save(**values: Any) -> Done:
        set_signing_rule(request.user, request.project, step, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        RuleForm,
        save,
        record=request.project,
        form_options={"initial": {"roles": workflow.signing_rules(request.project)[step]}},
        title=f"Who signs: {RuleFor(step).label}",
        back=back,
    )


@project_page
def edit_risk_rule(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, RULE_KEEPERS)
    back = reverse("workflow", args=[request.project.key])

    def save(**values: Any) -> Done:
        set_risk_rule(request.user, request.project, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        RiskRuleForm,
        save,
        record=request.project,
        form_options={"instance": RiskRule.of(request.project.pk)},
        title="Risk rating",
        intro="A wider rule flags open reports at once. Under a narrower one, a flag stays until "
        "S&MA next signs that report’s review.",
        back=back,
    )
