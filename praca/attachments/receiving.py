"""Reads the files of a multipart request straight onto the store's disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.files.uploadhandler import FileUploadHandler

from praca.attachments.incoming import Incoming, limit_in_words
from praca.common.errors import Refused

MOST_FILES = 50


class Receiver(FileUploadHandler):
    """A refusal is held back for `received`, so that the request's other fields are still read."""

    def __init__(self) -> None:
        super().__init__()
        self.files: list[Incoming] = []
        self.refusal: Exception | None = None
        self._total = 0

    def received(self) -> list[Incoming]:
        if self.refusal:
            raise self.refusal
        if not self.files:
            raise ValidationError({"file": "Choose a file."})
        return self.files

    def send_ahead(self, send: Callable[[Incoming], None]) -> None:
        """Call this before the request's transaction, which on SQLite holds up every writer."""
        try:
            for file in self.files:
                send(file)
        except Refused as refusal:
            # The files stay listed, so that a retry of an upload that succeeded is still known.
            self.refusal = refusal

    def close(self) -> None:
        while self.files:
            self.files.pop().close()

    def new_file(self, field_name: str, file_name: str, *args: Any, **kwargs: Any) -> None:
        if self.refusal:
            return
        with self._deferring_refusal():
            if field_name != "file":
                raise ValidationError({"file": "Send it in the field named “file”."})
            if len(self.files) == MOST_FILES:
                raise ValidationError({"file": f"Send at most {MOST_FILES} files at a time."})
            # Browsers escape a quotation mark in this way, and Django leaves it so.
            self.files.append(Incoming(file_name.replace("%22", '"')))

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if self.refusal:
            return
        with self._deferring_refusal():
            self.files[-1].write(raw_data)
            self._total += len(raw_data)
            if self._total > settings.LARGEST_ATTACHMENT:
                message = f"Together these are over {limit_in_words()}. Send fewer at a time."
                raise ValidationError({"file": message})

    def file_complete(self, file_size: int) -> None:
        if not self.refusal:
            with self._deferring_refusal():
                self.files[-1].finish()

    def upload_interrupted(self) -> None:
        with self._deferring_refusal():
            raise ValidationError({"file": "The upload was cut short. Send it again."})

    @contextmanager
    def _deferring_refusal(self) -> Iterator[None]:
        try:
            yield
        except (ValidationError, Refused) as refusal:
            self.refusal = self.refusal or refusal
            self.close()
