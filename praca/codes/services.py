from typing import Any

from praca.accounts.models import User
from praca.codes.models import DefectCode, Retirement
from praca.common.models import assign
from praca.journal import services as journal
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import Role

CODE_KEEPERS = frozenset({Role.ADMIN, Role.SMA, Role.ASSURANCE_MANAGER})
CODE_FIELDS = ("code", "name", "category", "stage")


def add_code(user: User, project: Project, **values: Any) -> DefectCode:
    with writing(user, project, CODE_KEEPERS):
        code = DefectCode(project=project)
        assign(code, values, (*CODE_FIELDS, "imported_columns"))
        journal.create(user, "code.added", code, subject=Project.objects.get(pk=project.pk))
        return DefectCode.objects.of(project).get(pk=code.pk)


def set_retired(
    user: User, project: Project, code: DefectCode, retired: bool, *, reason: str = ""
) -> DefectCode:
    with writing(user, project, CODE_KEEPERS):
        project = Project.objects.get(pk=project.pk)
        action = "code.retired" if retired else "code.restored"
        if row := Retirement.objects.filter(project=project, code=code).first():
            journal.update(user, action, row, {"retired": retired}, subject=project, reason=reason)
        elif retired:
            row = Retirement(project=project, code=code, retired=True)
            journal.create(user, action, row, subject=project, reason=reason)
        return DefectCode.objects.of(project).get(pk=code.pk)
