from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.notices import services
from praca.notices.mail.health import report_for
from praca.notices.models import Delivery, Mailbox, Notice
from praca.notices.watchers import watchers_of
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest
from praca.projects.roles import CONTRIBUTORS, EVERYONE
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page, paged


class DeliveryForm(PageForm):
    delivery = forms.ChoiceField(label="Send me", choices=Delivery, widget=forms.RadioSelect)


class WatcherForm(PageForm):
    user = forms.ModelChoiceField(User.objects.none(), label="Member")

    def __init__(self, *args: Any, watchers: list[User], **kwargs: Any) -> None:
        self.watchers = [watcher.pk for watcher in watchers]
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        members = self.project.people(EVERYONE)
        # Someone who began to watch while the form was open is no error.
        self.choose_from(
            "user", members if self.is_bound else members.exclude(pk__in=self.watchers)
        )


def notices(request: ProjectRequest) -> HttpResponse:
    mine, only_unread = Notice.objects.visible_to(request.user), "unread" in request.GET
    context = {
        "page": paged(request, mine.unread() if only_unread else mine),
        "only_unread": only_unread,
        "newest_unread": mine.unread().values_list("pk", flat=True).first(),
    }
    return render(request, "notices/list.html", context)


def open_notice(request: ProjectRequest, pk: int) -> HttpResponse:
    notice = get_object_or_404(Notice.objects.visible_to(request.user), pk=pk)
    services.mark_read(request.user, notice)
    return redirect(notice.subject_url())


def read_all(request: ProjectRequest) -> HttpResponse:
    if request.method == "POST":
        seen = request.POST.get("up_to", "")
        up_to = int(seen) if seen.isdecimal() and len(seen) < 19 else None
        messages.success(request, f"Marked {services.mark_all_read(request.user, up_to)} as read.")
    return redirect("notices")


def mail_choice(request: ProjectRequest) -> HttpResponse:
    mailbox, back = Mailbox.of(request.user), reverse("notices")

    def save(delivery: str) -> Done:
        services.choose_delivery(request.user, delivery)
        return Done(back, f"Saved your choice: {Delivery(delivery).label.lower()}.")

    return form_page(
        request,
        DeliveryForm,
        save,
        form_options={"initial": {"delivery": mailbox.delivery}},
        template="notices/mail_choice.html",
        title="Your mail",
        about="Notices",
        back=back,
        mailbox=mailbox,
        mail_on=settings.MAIL_ON,
        digest_time=f"{settings.DIGEST_HOUR:02d}:00 ({settings.TIME_ZONE})",
    )


def mail_status(request: ProjectRequest) -> HttpResponse:
    require_site_admin(request.user)
    if request.method != "POST":
        return render(request, "notices/mail_status.html", {"mail": report_for(request.user)})
    try:
        services.retry_mail_now(request.user)
        messages.success(request, "Trying again. Reload this page in a moment to see the outcome.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("mail_status")


@report_page
def watch(request: ProjectRequest, standing: ReportPermissions, watching: bool) -> HttpResponse:
    problem = standing.problem
    if request.method == "POST":
        try:
            services.set_watching(request.user, problem, watching)
            messages.success(request, f"You {'now' if watching else 'no longer'} watch {problem}.")
        except Refused as refusal:
            messages.error(request, str(refusal))
    return redirect(problem)


@report_page
def add_watcher(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem
    back = problem.get_absolute_url()

    def save(user: User) -> Done:
        services.add_watcher(request.user, problem, user)
        return Done(back, f"{user} now watches {problem}.")

    return form_page(
        request,
        WatcherForm,
        save,
        require=lambda: require_role(request.roles, CONTRIBUTORS),
        form_options={"watchers": watchers_of(problem)},
        title="Add a watcher",
        about=f"{problem} {problem.title}",
        intro="They will be told of each change of state, comment and dissent, and can opt out.",
        button="Add",
        back=back,
    )
