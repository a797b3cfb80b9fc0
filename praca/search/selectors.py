from typing import Any

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.problems.models import Problem
from praca.problems.restricted import without_restricted
from praca.projects.models import Project
from praca.projects.selectors import visible_ids
from praca.search.query import matching


def readable(user: User, project: str = "") -> QuerySet[Problem]:
    projects = visible_ids(user)
    if project:
        named = Project.objects.filter(pk__in=projects, key__iexact=project)
        projects = list(named.values_list("pk", flat=True))
    return without_restricted(Problem.objects.submitted().filter(project__in=projects), user)


def search(user: User, query: str, project: str = "") -> QuerySet[Problem]:
    """Across the user's projects, or in the one with this key. No words find nothing."""
    problems = readable(user, project)
    found = matching(problems, query) if query.strip() else problems.none()
    # Joined, they would be read for every match, not only for those on the page.
    return found.prefetch_related("project", "item")


def without_nulls(parameters: Any) -> dict[str, str]:
    """Forms refuse a null character. Pasted into a search, it is only noise."""
    return {name: value.replace("\0", " ") for name, value in parameters.items()}
