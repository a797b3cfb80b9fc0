"""Jobs that render reports and watch for rises. Any of them may run twice, late or not at all."""

from growth.status import rendering, rises
from growth.status.services.drafts import start_due_drafts
from praca.celery import app
from praca.projects.models import Project


@app.task
def render(snapshot_id: int) -> None:
    rendering.render(snapshot_id)


@app.task
def sweep() -> None:
    """Start the drafts that are due, and pick up whatever the broker or a worker lost."""
    start_due_drafts()
    for snapshot_id in rendering.unfinished().order_by("pk").values_list("pk", flat=True):
        render.delay(snapshot_id)


@app.task
def find_rises() -> None:
    for project_id in Project.objects.values_list("pk", flat=True):
        watch_project.delay(project_id)


@app.task
def watch_project(project_id: int) -> None:
    rises.watch(Project.objects.get(pk=project_id))
