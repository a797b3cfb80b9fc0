"""Uploads and saved mappings. Neither is part of the record, so neither is journalled."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.shortcuts import get_object_or_404
from django.utils import timezone

from praca.accounts.models import User
from praca.attachments.incoming import Incoming
from praca.attachments.storage import fault_in
from praca.attachments.stores import store
from praca.common.errors import Refused
from praca.common.jobs import enqueue_after_commit
from praca.common.validation import validate
from praca.exchange.decoding import require_within_limit
from praca.exchange.errors import TableError
from praca.imports.choices import Choices
from praca.imports.kind import kind_named
from praca.imports.models import Mapping, Stage, Upload
from praca.projects.access import require_role, writing
from praca.projects.models import Project

log = logging.getLogger(__name__)

# Of one file or one run, not of a layout.
_NOT_SAVED = ("label", "date", "unit", "changed", "doubtful", "except_lines", "series", "reason")


def start(user: User, project: Project, kind: str, file: Incoming, choices: Choices) -> Upload:
    require_role(project.roles_of(user), kind_named(kind).roles)
    try:
        require_within_limit(file.size)
    except TableError as error:
        raise ValidationError({"file": str(error)}) from error
    upload = Upload(
        project=project,
        user=user,
        kind=kind,
        file_name=file.name,
        stored_as=file.keep_for_import(),
        created_at=timezone.now(),
        choices=choices.as_json(),
    )
    with transaction.atomic():
        return _queue(upload, Stage.CHECKING)


def choose(user: User, upload: Upload, version: int, choices: Choices) -> Upload:
    with _held(user, upload, version) as upload:
        upload.choices, upload.version = choices.as_json(), upload.version + 1
        return _queue(upload, Stage.CHECKING)


def commit(user: User, upload: Upload, version: int) -> Upload:
    """`version` is that of the preview which the person saw."""
    with _held(user, upload, version) as upload:
        if upload.state != Stage.READY:
            raise Refused("Only a file that has been checked, and has no fault, can be imported.")
        return _queue(upload, Stage.IMPORTING)


def discard(user: User, upload: Upload) -> None:
    with _held(user, upload, None) as upload:
        transaction.on_commit(partial(remove_files, upload))
        Upload.objects.filter(pk=upload.pk).delete()


def content_of(upload: Upload) -> bytes:
    try:
        with store().open(upload.stored_name) as file:
            return file.read()
    except OSError as error:
        raise Refused(f"The uploaded file is {fault_in(error)}. Upload it again.") from error


def remove_files(upload: Upload) -> None:
    upload.progress_path.unlink(missing_ok=True)
    try:
        store().delete(upload.stored_name)
    except OSError as error:  # What was asked for is done; only tidying up has failed.
        log.warning("Could not delete %s: %s", store().where(upload.stored_name), error)


@contextmanager
def _held(user: User, upload: Upload, version: int | None) -> Iterator[Upload]:
    with writing(user, upload.project, kind_named(upload.kind).roles):
        upload = get_object_or_404(Upload.objects.visible_to(user).defer("faults"), pk=upload.pk)
        if upload.state in (Stage.IMPORTING, Stage.DONE):
            raise Refused("This file is being imported, or has been.")
        if version is not None:
            upload.check_version(version)
        yield upload


def _queue(upload: Upload, stage: Stage) -> Upload:
    upload.state, upload.error, upload.attempts, upload.started_at = stage, "", 0, None
    upload.save()
    upload.progress_path.unlink(missing_ok=True)
    enqueue_after_commit("praca.imports.tasks.work", upload.pk)
    return upload


def with_mapping(project: Project, kind: str, choices: Choices, name: str | None) -> Choices:
    if not name:
        return choices
    saved = {each.name: each for each in Mapping.objects.filter(project=project, kind=kind)}
    if name not in saved:
        message = f"None of this kind has that name. Saved: {', '.join(saved) or 'none'}."
        raise ValidationError({"mapping": message})
    return choices.over(Choices.of(saved[name].choices))


def save_mapping(user: User, project: Project, kind: str, name: str, choices: Choices) -> Mapping:
    """It replaces one of the same name."""
    answers = {key: text for key, text in choices.answers.items() if key not in _NOT_SAVED}
    with writing(user, project, kind_named(kind).roles):
        key: dict[str, Any] = {"project": project, "kind": kind, "name": name.strip()}
        mapping = Mapping(**key, choices=replace(choices, answers=answers).as_json())
        validate(mapping, project.pk)
        saved, _ = Mapping.objects.update_or_create(**key, defaults={"choices": mapping.choices})
        return saved


def delete_mapping(user: User, mapping: Mapping) -> None:
    with writing(user, mapping.project, kind_named(mapping.kind).roles):
        mapping.delete()
