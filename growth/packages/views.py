from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from growth.packages import files, services
from growth.packages.models import Package
from praca.accounts.forms import SigningPassword
from praca.common.errors import Refused, permitted
from praca.journal.models import Entry
from praca.journal.signing import Proof
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Unit
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page, paged


class PackageForm(PageForm):
    unit = forms.ModelChoiceField(Unit.objects.none())

    def prepare(self) -> None:
        self.choose_from("unit", self.project.units.select_related("item"))


class PackageSignatureForm(PageForm):
    remarks = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="They print on the certificate.",
    )
    password = SigningPassword()


def _packages(request: ProjectRequest) -> QuerySet[Package]:
    return request.project.packages.select_related("project", "unit__item", "job")


def _unit_asked(request: ProjectRequest) -> Unit | None:
    pk = request.GET.get("unit", "")
    return (
        get_object_or_404(request.project.units, pk=pk) if pk.isdecimal() and len(pk) < 19 else None
    )


@project_page
def packages(request: ProjectRequest) -> HttpResponse:
    unit = _unit_asked(request)
    rows = _packages(request).filter(unit=unit) if unit else _packages(request)
    return render(request, "packages/list.html", {"page": paged(request, rows), "unit": unit})


@project_page
def package(request: ProjectRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_packages(request), pk=pk)
    context = {
        "package": found,
        "may_sign": permitted(services.require_may_sign, request.roles, found),
        "entries": Entry.objects.about(found),
    }
    return render(request, "packages/package.html", context)


@project_page
def download(request: ProjectRequest, pk: int) -> Any:
    found = get_object_or_404(_packages(request), pk=pk)
    try:
        return files.download(found)
    except Refused as refusal:
        context = {"title": str(found), "refusal": refusal, "back": found.get_absolute_url()}
        return render(request, "web/form.html", context, status=409)


@project_page
def new_package(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)

    def save(unit: Unit) -> Done:
        made = services.request_package(request.user, unit)
        return Done(made.get_absolute_url(), f"{made} is being built.")

    return form_page(
        request,
        PackageForm,
        save,
        form_options={"initial": {"unit": _unit_asked(request)}},
        title="Build an acceptance data package",
        intro="A job gathers what the unit holds today, its life used, runs, waivers and open "
        "work, and each problem report with its files. S&MA then reads it and signs.",
        button="Build it",
        back=reverse("packages", args=[request.project.key]),
    )


@project_page
def sign(request: ProjectRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_packages(request), pk=pk)

    def save(version: int, proof: Proof, remarks: str) -> Done:
        services.sign_package(request.user, found, version, proof, remarks)
        return Done(found.get_absolute_url(), "Signed. The certificate is being added.")

    return form_page(
        request,
        PackageSignatureForm,
        save,
        record=found,
        require=lambda: services.require_may_sign(request.roles, found),
        template="packages/sign.html",
        package=found,
        title=f"Sign {found}",
        meaning=Package.MEANING,
        button="Sign",
        back=found.get_absolute_url(),
    )


@project_page
def retry(request: ProjectRequest, pk: int) -> HttpResponse:
    found, back = get_object_or_404(_packages(request), pk=pk), "../"
    require_role(request.roles, CONTRIBUTORS)

    def save() -> Done:
        return Done(services.retry(request.user, found).get_absolute_url(), "It is being built.")

    return form_page(
        request, PageForm, save, title=f"Build {found} again", button="Build", back=back
    )
