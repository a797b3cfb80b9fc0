"""Every stored file that the records name, for copying a whole site."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path
from typing import IO, Any

from praca.attachments import storage
from praca.attachments.stores import Store, waiting_room
from praca.common.features import declared_by_key

NAME = re.compile(r"([0-9a-f]{2})/\1[0-9a-f]{62}|imports/[0-9a-f]{32}")


def is_upload(name: str) -> bool:
    """Such a file is deleted once it is imported or discarded, so it may rightly be gone."""
    return name.startswith("imports/")


def names(registry: Any) -> Iterator[str]:
    """`registry` has the models as the database has them. An early one lacks these."""
    models = {model._meta.label_lower: model for model in registry.get_models()}
    if uploads := models.get("imports.upload"):
        fields = [each.name for each in uploads._meta.fields if each.name.endswith("stored_as")]
        for stored in uploads.objects.exclude(state="done").values_list(*fields):
            yield from (f"imports/{name}" for name in stored if name)
    named = [
        models[label].objects.exclude(**{field: ""}).order_by().values_list(field, flat=True)
        for label, fields in declared_by_key("stored_files").items()
        if label in models
        for field in fields
    ]
    yield from map(storage.name_of, sorted({each for rows in named for each in rows.iterator()}))


def fetch(source: Store, name: str) -> BufferedReader:
    """An attachment is checked against its name first. Raises `OSError`."""
    if not NAME.fullmatch(name):
        raise FileNotFoundError(name)
    return source.open(name) if is_upload(name) else storage.open_checked(name[3:], source)


def add(target: Store, name: str, content: IO[bytes]) -> None:
    if not NAME.fullmatch(name):
        raise ValueError(f"{name!r} is not the name of a stored file.")
    descriptor, path = tempfile.mkstemp(dir=waiting_room())
    try:
        with os.fdopen(descriptor, "wb") as file:
            shutil.copyfileobj(content, file)
            file.flush()
            os.fsync(descriptor)
        target.put(Path(path), name)
    finally:
        Path(path).unlink(missing_ok=True)
