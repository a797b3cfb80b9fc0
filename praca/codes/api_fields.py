from praca.codes.models import DefectCode
from praca.projects.models import Project
from praca.web.api.input import NamedRecordField


class DefectCodeField(NamedRecordField):
    named_by = "code"

    def find(self, project: Project, name: str) -> DefectCode | None:
        return DefectCode.objects.of(project).filter(code__iexact=name).first()

    def to_representation(self, value: DefectCode) -> str:
        return value.code
