"""Telling the team and the supplier's guests, and the team's rows of Home."""

from collections.abc import Iterator

from django.db.models import Q
from django.urls import reverse

from praca.accounts.models import User
from praca.guests.notices import tell_guest
from praca.inbox.rows import Details, Row
from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_each
from praca.notices.receivers import CAUSES
from praca.notices.requests import finds_open_requests, request_key
from praca.projects.roles import ASSURANCE
from praca.projects.selectors import roles_by_project
from praca.projects.slots import is_independent_sma
from praca.projects.team import People, Team
from praca.suppliers.addresses import guest_anchor
from praca.suppliers.models import RequestState, SupplierRequest
from praca.suppliers.permissions import writers_of
from praca.suppliers.selectors import in_full, shares_for


def tell_supplier(request: SupplierRequest, headline: str, text: str = "", once: str = "") -> None:
    once = once and f"supplier_request:{request.pk}:{once}"
    for share in shares_for(request):
        tell_guest(share, headline, text, anchor=guest_anchor(request), once=once)


def _writers(request: SupplierRequest) -> set[int]:
    return {each.pk for each in writers_of(request)}


def _followers(request: SupplierRequest) -> People:
    return {request.raised_by_id, request.problem.assignee_id}


def inbox_rows(user: User) -> Iterator[Row]:
    roles = roles_by_project(user)
    assures = [pk for pk, held in roles.items() if held & ASSURANCE]
    follows = Q(raised_by=user) | Q(problem__assignee=user)
    mine = Q(state=RequestState.ANSWERED, project__in=assures) | Q(follows, state=RequestState.OPEN)
    for request in in_full(SupplierRequest.objects.unfinished().filter(mine).visible_to(user)):
        url, held = request.get_absolute_url(), roles.get(request.project_id, frozenset())
        if request.overdue:
            asked = (f"Chase {request.supplier} for its {request.awaited}", "Open", url)
        elif not request.with_supplier and is_independent_sma(user, held, _writers(request)):
            accept = reverse("accept_answer", args=[request.project.key, request.pk])
            asked = (f"Review the answer of {request.supplier}", "Review", accept)
        else:
            continue
        details = Details(request.number, request.title, url, *asked)
        yield Row(request.pk, ["supplier-request"], details, due=request.next_due)


def _reviewers(team: Team, request: SupplierRequest) -> tuple[str, People]:
    key = request_key("supplier_answer", request.pk, str(request.answer.round))
    return key, team.independent_sma(_writers(request))


@finds_open_requests("supplier_answer", SupplierRequest)
def _still_to_review(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    answered = SupplierRequest.objects.standing().filter(pk__in=ids, state=RequestState.ANSWERED)
    return (_reviewers(team, each) for each in in_full(answered))


def _answered(act: Act) -> Iterator[News]:
    request = act.subject
    key, reviewers = _reviewers(act.team, request)
    headline = f"{request.supplier} answered {request}"
    yield News(NoticeKind.SIGNATURE, reviewers, request, headline, request=key)
    yield News(NoticeKind.OUTCOME, set(_followers(request)) - set(reviewers), request, headline)


def _contained(act: Act) -> Iterator[News]:
    request = act.subject
    headline = f"{request.supplier} sent its containment for {request}"
    yield News(NoticeKind.OUTCOME, _followers(request), request, headline, request.containment)


def _moved(act: Act) -> Iterator[News]:
    request, what = act.subject, act.entry.action.partition(".")[2].replace("_", " ")
    headline = f"{request}, to {request.supplier}, was {what}"
    yield News(NoticeKind.OUTCOME, _followers(request), request, headline, act.entry.reason)


def tell_of_overdue_requests() -> None:
    """Each person hears once of each date that is missed, however often this runs."""
    for request in in_full(SupplierRequest.objects.standing().filter(state=RequestState.OPEN)):
        if request.overdue:
            matter = f"{request.awaited}:{request.next_due}"
            headline = f"The {request.awaited} for {request} was due on {request.next_due}"
            tell_supplier(request, headline, once=matter)
            once = request_key("supplier_overdue", request.pk, matter)
            news = News(NoticeKind.OVERDUE, _followers(request), request, headline, once=once)
            post_each(Team(request.project_id), [news])


CAUSES["supplier_request.answered"] = (_answered,)
CAUSES["supplier_request.contained"] = (_contained,)
CAUSES |= {f"supplier_request.{what}": (_moved,) for what in ("accepted", "sent_back", "cancelled")}
