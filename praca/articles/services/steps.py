"""What every step on a report's articles shares."""

from collections.abc import Sequence

from praca.accounts.models import User
from praca.articles.models import ArticleLine
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.problems.models import Problem


def note_on_report(
    user: User, action: str, problem: Problem, lines: Sequence[ArticleLine], why: str = ""
) -> None:
    """Each line has a history of its own. The report's gets one entry for the whole step."""
    if lines:
        text = f"{first_few(lines, 5)}. {why}".strip()
        journal.note(user, action, problem, reason=text, advance=True)
