"""Uploads and saved mappings. Neither is part of the record, so neither is journalled."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO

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
from praca.exchange.decoding import SPLIT_IT, require_within_limit
from praca.exchange.errors import TableError
from praca.imports.choices import Choices
from praca.imports.importer import NO_ATTACHMENTS
from praca.imports.kind import kind_named
from praca.imports.models import Mapping, Stage, Upload
from praca.projects.access import require_role, writing
from praca.projects.models import Project

log = logging.getLogger(__name__)

# In a new upload's review: start from the last choices, or from those of the upload with this id.
PRESELECT = "preselect"
USE_BACKUP = "To move a project of this size, back up its site and restore that."


def start(
    user: User,
    project: Project,
    kind: str,
    file: Incoming,
    choices: Choices,
    *,
    attachments: Incoming | None = None,
    last_choices: bool = False,
    again: Upload | None = None,
) -> Upload:
    """`again` is an earlier upload of the same file, whose choices it starts from."""
    require_role(project.roles_of(user), kind_named(kind).roles)
    if attachments and not kind_named(kind).takes_attachments:
        raise ValidationError({"attachments": NO_ATTACHMENTS})
    try:
        require_within_limit(file.size, advice_if_too_large(kind))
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
        review={PRESELECT: again and again.pk} if last_choices or again else {},
    )
    if attachments:
        upload.attachments_name = attachments.name
        upload.attachments_stored_as = attachments.keep_for_import()
    with transaction.atomic():
        return _queue(upload, Stage.CHECKING)


def advice_if_too_large(kind: str) -> str:
    return USE_BACKUP if kind == "project" else SPLIT_IT


def choose(user: User, upload: Upload, version: int, choices: Choices) -> Upload:
    with _locked_upload(user, upload, version) as upload:
        upload.choices, upload.version = choices.as_json(), upload.version + 1
        upload.review.pop(PRESELECT, None)
        return _queue(upload, Stage.CHECKING)


def commit(user: User, upload: Upload, version: int) -> Upload:
    """`version` is that of the preview which the person saw."""
    with _locked_upload(user, upload, version) as upload:
        if upload.state != Stage.READY:
            raise Refused("Only a file that has been checked, and has no fault, can be imported.")
        return _queue(upload, Stage.IMPORTING)


def discard(user: User, upload: Upload) -> None:
    with _locked_upload(user, upload, None) as upload:
        transaction.on_commit(partial(remove_files, upload))
        Upload.objects.filter(pk=upload.pk).delete()


def content_of(upload: Upload) -> bytes:
    try:
        with store().open(upload.stored_name) as file:
            return file.read()
    except OSError as error:
        raise Refused(f"The uploaded file is {fault_in(error)}. Upload it again.") from error


@contextmanager
def attachments_of(upload: Upload) -> Iterator[tuple[str, BinaryIO] | None]:
    if not upload.attachments_stored_as:
        yield None
        return
    try:
        file = store().open(upload.stored_names[-1])
    except OSError as error:
        raise Refused(f"The uploaded ZIP is {fault_in(error)}. Upload it again.") from error
    with file:
        yield upload.attachments_name, file


def remove_files(upload: Upload) -> None:
    upload.progress_path.unlink(missing_ok=True)
    for name in upload.stored_names:
        try:
            store().delete(name)
        except OSError as error:  # What was asked for is done; only tidying up has failed.
            log.warning("Could not delete %s: %s", store().where(name), error)


@contextmanager
def _locked_upload(user: User, upload: Upload, version: int | None) -> Iterator[Upload]:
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
    with writing(user, project, kind_named(kind).roles):
        key: dict[str, Any] = {"project": project, "kind": kind, "name": name.strip()}
        mapping = Mapping(**key, choices=choices.for_another_file().as_json())
        validate(mapping, project.pk)
        saved, _ = Mapping.objects.update_or_create(**key, defaults={"choices": mapping.choices})
        return saved


def delete_mapping(user: User, mapping: Mapping) -> None:
    with writing(user, mapping.project, kind_named(mapping.kind).roles):
        mapping.delete()
