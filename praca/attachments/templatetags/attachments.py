from dataclasses import dataclass
from typing import Any

from django import template

from praca.attachments import services, storage
from praca.common.errors import permitted
from praca.problems.models import Attachment
from praca.problems.permissions import ReportPermissions

register = template.Library()


@dataclass(frozen=True)
class _Line:
    file: Attachment
    fault: str
    may_strike: bool


@register.simple_tag
def files_of(standing: ReportPermissions) -> dict[str, Any]:
    lines = [
        _Line(row, storage.fault_of(row), permitted(services.require_may_strike, standing, row))
        for row in standing.problem.attachments.all()
    ]
    kept = [line for line in lines if not line.file.removed]
    photos = [line.file for line in kept if line.file.is_photo and not line.fault]
    return {
        "kept": kept,
        "photos": [file for file in photos if file.part == Attachment.Part.REPORT],
        "photos_of_fix": [file for file in photos if file.part == Attachment.Part.EVIDENCE],
        "struck": [line for line in lines if line.file.removed],
    }
