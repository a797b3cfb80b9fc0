from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.alerts import services
from praca.alerts.exports import AlertFilter
from praca.alerts.forms import AlertForm, ResponseForm
from praca.alerts.match_rows import described, in_order
from praca.alerts.models import MEANING, Alert
from praca.alerts.printing import printed_alert
from praca.alerts.selectors import alerts_of, other_projects
from praca.alerts.standing import Standing, standing_of, standings
from praca.common.wording import first_few
from praca.journal.models import Entry, Signature
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE, CONTRIBUTORS
from praca.web.pages import Done, form_page, paged


def _alert(request: ProjectRequest, pk: int) -> Alert:
    return get_object_or_404(alerts_of(request.user, request.project), pk=pk)


@project_page
def alert_list(request: ProjectRequest) -> HttpResponse:
    found = AlertFilter(request.GET, alerts_of(request.user, request.project), request=request)
    rows = standings(found.qs if found.is_valid() else ())
    rows.sort(key=lambda each: (not each.waits, not each.uncovered))
    context = {
        "page": paged(request, rows),
        "filters": found.form,
        "may_write": request.roles & CONTRIBUTORS,
    }
    return render(request, "alerts/list.html", context)


def _shown(request: ProjectRequest, standing: Standing) -> dict[str, Any]:
    page = paged(request, in_order(standing))
    return {"alert": standing.alert, "standing": standing, "page": page, "rows": described(page)}


@project_page
def alert_page(request: ProjectRequest, pk: int) -> HttpResponse:
    alert = _alert(request, pk)
    context = _shown(request, standing_of(alert)) | {
        "signatures": Signature.objects.on(alert),
        "history": paged(request, Entry.objects.about(alert), 10, "history"),
        "may_write": request.roles & CONTRIBUTORS,
        "may_respond": request.roles & ASSURANCE,
    }
    return render(request, "alerts/alert.html", context)


@project_page
def alert_pdf(request: ProjectRequest, pk: int) -> HttpResponse:
    return printed_alert(_alert(request, pk))


def _form_options(request: ProjectRequest) -> dict[str, Any]:
    require_role(request.roles, CONTRIBUTORS)
    others = other_projects(request.user, request.project)
    return {"files": request.FILES or None, "others": others}


@project_page
def new_alert(request: ProjectRequest) -> HttpResponse:
    def save(**values: Any) -> Done:
        alert, new = services.send_alert(request.user, request.project, **values)
        had = "" if request.project in new else f"{request.project} has this alert already."
        sent = f"Sent to {first_few(new)}." if new else ""
        return Done(alert.get_absolute_url(), f"{had} {sent}")

    return form_page(
        request,
        AlertForm,
        save,
        form_options=_form_options(request) | {"without": ["reason"]},
        template="alerts/form.html",
        title="Enter an alert",
        button="Match it",
        back=reverse("alerts", args=[request.project.key]),
    )


@project_page
def revise(request: ProjectRequest, pk: int) -> HttpResponse:
    alert, options = _alert(request, pk), _form_options(request)
    copies = Alert.objects.filter(project__in=options["others"], number_key=alert.number_key)
    alike = [copy.project_id for copy in copies if copy.content == alert.content]

    def save(**values: Any) -> Done:
        services.revise_alert(request.user, alert, **values)
        return Done(alert.get_absolute_url(), "Saved, and matched again.")

    return form_page(
        request,
        AlertForm,
        save,
        record=alert,
        form_options=options | {"instance": alert, "initial": {"also_to": alike}},
        template="alerts/form.html",
        title="Correct or revise the alert",
        intro="Any change supersedes the response, and replaces the copy of each project ticked.",
        about=f"Alert {alert}",
        back=alert.get_absolute_url(),
    )


@project_page
def respond(request: ProjectRequest, pk: int) -> HttpResponse:
    alert = _alert(request, pk)
    require_role(request.roles, ASSURANCE)
    standing, seen = standing_of(alert), request.POST.get("fingerprint", "")

    def save(**values: Any) -> Done:
        response = services.respond(request.user, alert, fingerprint=seen, **values)
        report = f" The work goes on in {response.problem}." if response.problem else ""
        return Done(alert.get_absolute_url(), f"Signed.{report}")

    changed = seen and seen != standing.fingerprint
    return form_page(
        request,
        ResponseForm,
        save,
        record=alert,
        template="alerts/respond.html",
        title="Respond to the alert",
        about=f"Alert {alert}: {alert.title}",
        warning="The matches above have changed since you opened this page." if changed else "",
        meaning=MEANING,
        button="Sign",
        back=alert.get_absolute_url(),
        **_shown(request, standing),
    )
