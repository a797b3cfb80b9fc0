"""It may run twice, late or not at all: only the notice depends on it."""

from praca.alerts.models import AlertResponse
from praca.alerts.notices import tell_of_reopened
from praca.celery import app
from praca.journal.models import Chain

# By project, the head of its journal when this process last matched it.
_matched: dict[int, str] = {}


@app.task
def find_reopened() -> None:
    answered = AlertResponse.objects.filter(superseded=False).values("alert__project")
    for project, head in Chain.objects.filter(pk__in=answered).values_list("pk", "head"):
        if _matched.get(project) != head:
            tell_of_reopened(project)
            _matched[project] = head
