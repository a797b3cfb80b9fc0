"""Who is asked to sign the undoing of an import, and who is told of the answer."""

from collections.abc import Iterator

from praca.accounts.models import User
from praca.imports.models import Import, Undo, UndoState
from praca.notices.models import NoticeKind
from praca.notices.posting import News, post_act
from praca.notices.requests import (
    finds_open_requests,
    request_key,
    retire_if_met,
    subject_of,
    unread_requests,
)
from praca.projects.roles import Role
from praca.projects.selectors import roles_by_project
from praca.projects.slots import is_independent_sma
from praca.projects.team import People, Team


def _cannot_sign(undo: Undo) -> set[int]:
    """The ids of people barred from signing, as far as is known without reading every record."""
    record = undo.imported
    wrote = record.problems.filter(authors=record.imported_by_id).exists()
    return {undo.requested_by_id, record.imported_by_id} if wrote else {undo.requested_by_id}


def undos_to_sign(user: User) -> list[Undo]:
    roles = {pk: held for pk, held in roles_by_project(user).items() if Role.SMA in held}
    pending = Undo.objects.filter(state=UndoState.PENDING, project__in=roles)
    return [
        undo
        for undo in pending.select_related("imported__project", "requested_by")
        if is_independent_sma(user, roles[undo.project_id], _cannot_sign(undo))
    ]


def ask_for_signature(undo: Undo) -> None:
    team, headline = Team(undo.project_id), f"Undoing {undo.imported} waits for your signature"
    people, key = team.independent_sma(_cannot_sign(undo)), request_key("undo", undo.pk)
    news = News(NoticeKind.SIGNATURE, people, undo, headline, undo.reason, request=key)
    post_act(team, undo.requested_by, [news])


@finds_open_requests("undo", Undo)
def _undos_to_sign(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for undo in Undo.objects.filter(pk__in=ids, state=UndoState.PENDING):
        yield request_key("undo", undo.pk), team.independent_sma(_cannot_sign(undo))


def tell_of_decision(user: User, undo: Undo, reason: str = "") -> None:
    done = undo.state == UndoState.DONE
    headline = f"{undo.imported} was undone" if done else f"S&MA declined to undo {undo.imported}"
    people = [undo.requested_by_id, undo.imported.imported_by_id]
    post_act(
        Team(undo.project_id), user, [News(NoticeKind.OUTCOME, people, undo, headline, reason)]
    )


def retire_requests(record: Import) -> None:
    """Retires the import's requests that no longer apply, such as to accept its fixes."""
    retire_if_met(record.project_id, unread_requests([subject_of(record)]))
