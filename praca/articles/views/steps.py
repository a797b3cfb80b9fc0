"""The forms that add lines, and that take a step on those chosen."""

from functools import partial
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.urls import reverse

from praca.articles import forms, selectors, services
from praca.articles.choices import MEANINGS
from praca.articles.permissions import DecisionPermissions
from praca.articles.services.adding import own_article, require_may_add
from praca.articles.services.lines import barred_from
from praca.articles.services.steps import independent_role
from praca.articles.views.lists import filtered
from praca.articles.workflow import MOST_AT_ONCE, STEPS
from praca.common.errors import Forbidden, Refused
from praca.common.wording import first_few, several
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page


class Page(NamedTuple):
    form: type[PageForm]
    done: str
    intro: str = ""


_PAGES = {
    "clear": Page(forms.InspectionForm, "Cleared.", "Any hold stays until S&MA lifts it."),
    "propose": Page(
        forms.ProposalForm,
        "Proposed. It takes effect once it is signed.",
        "It is signed on its own: the root cause can come later.",
    ),
    "record_work": Page(
        forms.WorkForm, "Recorded.", "This ends a line, but a rework or repair is then reinspected."
    ),
    "reinspect": Page(
        forms.InspectionForm,
        "Reinspected.",
        "If some failed, split them off first, and make them suspect again.",
    ),
    "hold": Page(forms.HoldForm, "On hold.", "Only S&MA can lift a hold."),
    "lift_hold": Page(forms.SignedStatementForm, "The hold is lifted."),
    "release": Page(forms.ReleaseForm, "Released.", "They stay on hold, or scrapped."),
    "split": Page(forms.SplitForm, "Split.", "Each part keeps the line’s status and any hold."),
    "set_costs": Page(forms.CostsForm, "Saved.", "A cost that you leave blank stays as it is."),
    "take_back": Page(
        ReasonForm, "They are suspect again.", "For a failed reinspection, or a wrong decision."
    ),
    "undo_scrap": Page(forms.SignedStatementForm, "They are suspect again."),
    "strike_out": Page(
        ReasonForm, "Struck out.", "For lines entered in error. They stay, and count nowhere."
    ),
}
_BUTTONS = {"propose": "Propose", "record_work": "Save", "set_costs": "Save"}
_MOST_SHOWN = 100


def _articles_url(problem: Problem) -> str:
    return reverse("report_articles", args=[problem.project.key, problem.number])


@report_page
def take_step(request: ProjectRequest, standing: ReportPermissions, name: str) -> HttpResponse:
    """On the lines that the address names; with none named, on all that its filters leave."""
    problem, step, page = standing.problem, STEPS[name], _PAGES[name]
    lines = problem.article_lines.filter(struck_out=False)
    if ticked := request.GET.getlist("line"):
        lines = lines.filter(pk__in=[pk for pk in ticked if pk.isdecimal() and len(pk) < 19])
    else:
        lines = filtered(request, lines, "all")[1].filter(step.fits)
    ids, back = list(lines.values_list("pk", flat=True)), _articles_url(problem)

    def require() -> None:
        step.require(problem, request.roles)
        if not ids or lines.exclude(step.fits).exists():
            others = first_few(list(selectors.in_full(lines.exclude(step.fits))[:6]), 5)
            cause = f"It cannot take {others}." if others else "There are none."
            raise Refused(f"“{step.label}” is for {step.takes}. {cause}")
        if len(ids) > (most := 1 if name == "split" else MOST_AT_ONCE):
            raise Refused(f"“{step.label}” takes {several(most, 'line')} at a time. Choose fewer.")
        if name in ("clear", "reinspect"):
            barred = barred_from(name, standing, list(lines.only("workers", "problem")))
            try:
                independent_role(request.user, request.roles, barred)
            except Forbidden as refusal:
                raise Refused(str(refusal)) from refusal

    def save(**values: Any) -> Done:
        made = getattr(services, name)(request.user, problem, lines=ids, **values)
        if name != "propose":
            return Done(back, page.done)
        signs = DecisionPermissions(made, request.user, request.roles).may("sign")
        return Done(made.get_absolute_url() + ("sign/" if signs else ""), page.done)

    return form_page(
        request,
        page.form,
        save,
        record=problem,
        require=require,
        template="articles/step.html",
        title=step.label,
        button="Sign" if step.signs else _BUTTONS.get(name, step.label),
        meaning=step.signs and MEANINGS[step.signs],
        intro=page.intro,
        about=f"{problem}: {problem.title}",
        back=back,
        lines=selectors.in_full(lines)[:_MOST_SHOWN],
        not_shown=max(len(ids) - _MOST_SHOWN, 0),
        totals=selectors.totals(lines),
    )


@report_page
def add(request: ProjectRequest, standing: ReportPermissions, way: str) -> HttpResponse:
    problem, user = standing.problem, request.user
    unit, back = problem.unit, _articles_url(problem)

    def one(reason: str, new_lot: str, **line: Any) -> Any:
        line["lot"] = new_lot or line["lot"]
        return services.add_lines(user, problem, [line], reason)

    alike = {"item": unit.item if unit else problem.item}
    ways: dict[str, tuple[type[PageForm], Any, dict[str, Any]]] = {
        "line": (forms.AddLineForm, one, {"title": "Add an article"}),
        "own": (
            forms.OwnArticleForm,
            partial(services.add_own_article, user, problem),
            {"title": f"List {own_article(problem) or 'its article'} as suspect"},
        ),
        "sisters": (
            forms.SistersForm,
            partial(services.add_sisters, user, problem),
            {
                "title": "Add sisters",
                "intro": "Every unit of the item that matches comes in as a suspect.",
                "form_options": {
                    "initial": alike | {"lot": problem.lot_affected or (unit and unit.lot)}
                },
            },
        ),
    }
    form_class, service, context = ways[way]

    def save(**values: Any) -> Done:
        lines = service(**values)
        return Done(back, f"Added {several(sum(line.quantity for line in lines), 'article')}.")

    return form_page(
        request,
        form_class,
        save,
        require=partial(require_may_add, problem, request.roles),
        button="Add",
        about=f"{problem}: {problem.title}",
        back=back,
        **context,
    )
