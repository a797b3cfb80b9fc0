"""The text of a list of people, whether it was pasted or uploaded."""

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile

from praca.common.subprocesses import in_subprocess
from praca.exchange.errors import TableError
from praca.projects.people_list import MOST_BYTES, file_as_text


def text_of_list(text: str, file: UploadedFile | None) -> str:
    if file is None:
        return text
    if text.strip():
        raise ValidationError({"file": "Paste a list or choose a file, not both."})
    if len(data := file.read(MOST_BYTES + 1)) > MOST_BYTES:
        raise ValidationError({"file": f"The file is over {MOST_BYTES // 10**6} MB."})
    try:
        return in_subprocess(file_as_text, data)  # A small workbook can unpack into a large one.
    except TableError as error:
        raise ValidationError({"file": error.faults}) from error
