from collections.abc import Iterator

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.alerts.models import Alert, AlertQuerySet
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import roles_by_project
from praca.search.go_to import MOST_OF_A_KIND, Destination


def alerts_of(user: User, project: Project) -> AlertQuerySet:
    return Alert.objects.visible_to(user).filter(project=project).select_related("project")


def other_projects(user: User, project: Project) -> QuerySet[Project]:
    """Those to which this person may send an alert."""
    others = Project.objects.visible_to(user).exclude(pk=project.pk)
    if user.is_admin:
        return others
    return others.filter(
        pk__in=[pk for pk, held in roles_by_project(user).items() if held & CONTRIBUTORS]
    )


def find_alerts(projects: list[int], typed: str) -> Iterator[Destination]:
    alerts = Alert.objects.filter(project__in=projects).holding(typed)
    for alert in alerts.select_related("project")[:MOST_OF_A_KIND]:
        about = f"{alert.title}, in {alert.project.key}"
        yield Destination("Alert", alert.number, alert.get_absolute_url(), about)
