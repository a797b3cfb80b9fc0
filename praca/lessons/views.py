from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.journal.models import Entry
from praca.lessons import forms, permissions, services
from praca.lessons.models import MEANING, Lesson, LessonState
from praca.lessons.selectors import in_full, library
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page, paged


def lessons(request: ProjectRequest) -> HttpResponse:
    form, found = forms.LibraryForm(request.GET), Lesson.objects.none()
    if form.is_valid():
        state = form.cleaned_data["state"] or LessonState.PUBLISHED
        found = library(request.user, form.cleaned_data["q"]).filter(state=state)
    context = {"form": form, "page": paged(request, in_full(found), 20)}
    return render(request, "lessons/library.html", context, status=400 if form.errors else 200)


def lesson_page(request: ProjectRequest, pk: int) -> HttpResponse:
    """Its report, signature and history are for the project's members."""
    lesson = get_object_or_404(in_full(library(request.user)), pk=pk)
    context: dict[str, Any] = {"lesson": lesson}
    if roles := lesson.project.roles_of(request.user):
        request.project, request.roles = lesson.project, roles
        steps = permissions.allowed_steps(roles, lesson)
        context |= {"steps": steps, "entries": Entry.objects.about(lesson)}
    return render(request, "lessons/lesson.html", context)


def _form(request: ProjectRequest, form_class: Any, write: Any, **context: Any) -> HttpResponse:
    def save(**values: Any) -> Done:
        return Done(write(**values).get_absolute_url(), "Saved.")

    return form_page(request, form_class, save, **context)


@report_page
def write(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem
    initial = {
        "what_happened": "\n\n".join(filter(None, (problem.description, problem.root_cause))),
        "what_to_do": "\n".join(action.text for action in problem.plan.rows("actions")),
        # The root item is the default, so it says nothing.
        "items": [problem.item] if problem.item.parent_id else [],
        "codes": [each for each in [problem.final_code or problem.initial_code] if each],
    }
    return _form(
        request,
        forms.LessonForm,
        partial(services.write_lesson, request.user, problem),
        require=partial(permissions.require_may_write, request.roles, problem),
        form_options={"initial": initial},
        title="Write a lesson",
        intro="It is a draft until S&MA publishes it. The texts start from the report.",
        about=f"{problem}: {problem.title}",
        back=problem.get_absolute_url(),
    )


_STEPS: dict[str, tuple[Any, Any, dict[str, str]]] = {
    "edit": (forms.LessonForm, services.edit_lesson, {"title": "Edit the lesson"}),
    "publish": (
        forms.PublishForm,
        services.publish_lesson,
        {
            "title": "Publish the lesson",
            "template": "lessons/publish.html",
            "meaning": MEANING,
            "button": "Sign",
        },
    ),
    "withdraw": (
        ReasonForm,
        services.withdraw_lesson,
        {
            "title": "Withdraw the lesson",
            "intro": "It is no longer offered or found. It can be edited and published again.",
            "button": "Withdraw",
        },
    ),
}


@project_page
def take_step(request: ProjectRequest, pk: int, step: str) -> HttpResponse:
    lesson = get_object_or_404(in_full(request.project.lessons.all()), pk=pk)
    form_class, service, words = _STEPS[step]
    return _form(
        request,
        form_class,
        partial(service, request.user, lesson),
        require=partial(permissions.require_may, step, request.roles, lesson),
        record=lesson,
        form_options={"instance": lesson} if step == "edit" else {},
        lesson=lesson,
        about=f"{lesson}: {lesson.title}",
        back=lesson.get_absolute_url(),
        **words,
    )
