"""The pages that answer a guest at members' addresses."""

from django.http import HttpResponse
from django.shortcuts import render

from praca.guests.access import GuestRequest, guest_page, shares_of


def home(request: GuestRequest) -> HttpResponse:
    return render(request, "guests/home.html", {"shares": shares_of(request.user)})


@guest_page
def report(request: GuestRequest) -> HttpResponse:
    context = {"share": request.share, "problem": request.share.problem, "preview": False}
    return render(request, "guests/report.html", context)
