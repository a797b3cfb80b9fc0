"""What members are told of the comments that pass between them and guests."""

from collections.abc import Iterator

from praca.notices.causes.act import Act
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.receivers import CAUSES


def _from_guest(act: Act) -> Iterator[News]:
    problem, comment = act.subject, act.row
    theirs = problem.shares.filter(user=comment.author, ended=False)
    wrote_to_them = problem.shared_comments.filter(by_guest=False, readers__user=comment.author)
    people = {
        *act.watchers,
        *theirs.values_list("shared_by", flat=True),
        *wrote_to_them.values_list("author", flat=True),
    }
    headline = f"A guest {'commented on' if comment.text else 'sent files for'} {problem}"
    yield News(NoticeKind.WATCHING, people, problem, headline, comment.text, comment.anchor)


def _to_guests(act: Act) -> Iterator[News]:
    problem, comment = act.subject, act.row
    headline = f"{problem} has a new comment for guests"
    yield News(NoticeKind.WATCHING, act.watchers, problem, headline, comment.text, comment.anchor)


CAUSES["guest_comment.added"] = (_from_guest,)
CAUSES["shared_comment.added"] = (_to_guests,)
