"""An upload's file, and the ZIP of attachments that may come beside it."""

from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError

from praca.attachments.incoming import Incoming, limit_in_words
from praca.attachments.receiving import Receiver

ATTACHMENTS = "attachments"


class ImportReceiver(Receiver):
    def __init__(self) -> None:
        super().__init__()
        self._zips: list[Incoming] = []

    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        beside = field_name == ATTACHMENTS
        super().new_file("file" if beside else field_name, file_name, *args, **kwargs)
        if beside and not self.refusal:
            self._zips.append(self.files[-1])

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        size = sum(each.size for each in self.files) + len(raw_data)
        if self._zips and not self.refusal and size > settings.LARGEST_ATTACHMENT:
            message = (
                f"The file and its ZIP are over {limit_in_words()} together. Import fewer rows at "
                "a time, with a ZIP of only their files."
            )
            self.refusal = ValidationError({ATTACHMENTS: message})
            self.close()
        super().receive_data_chunk(raw_data, start)

    def received(self) -> list[Incoming]:
        """The uploaded files, other than the ZIP of attachments."""
        if files := [each for each in super().received() if each not in self._zips]:
            return files
        raise ValidationError({"file": "Choose a file."})

    def attachments(self) -> Incoming | None:
        if len(self._zips) > 1:
            raise ValidationError({ATTACHMENTS: "Send one ZIP."})
        return next(iter(self._zips), None)
