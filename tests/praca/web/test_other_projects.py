"""No form, body or address takes another project's record, even from a member of both.

The other project is a copy of every row of the first, so only the project tells them apart. Forms
and serializers are found by introspection, and every field of each is tried.
"""

import re
from contextlib import contextmanager, suppress
from copy import copy
from types import SimpleNamespace

import pytest
from django import forms
from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.handlers.exception import response_for_exception
from django.db import models, transaction
from django.db.models.signals import post_init
from django.http import QueryDict
from rest_framework import serializers

from growth.status.api.reports import StatusDraftSerializer
from praca.accounts.models import User
from praca.alerts.api import ProjectKeyField
from praca.problems.api.links import LinkTargetField
from praca.projects.models import Project
from praca.web.api.input import InputSerializer, NamedRecordField
from praca.webhooks.serializers import ProjectKey
from tests.praca.web.addresses import (
    PUBLIC,  # noqa: F401
    urls,  # noqa: F401
)
from tests.world import api, browser

FAR = 900_000  # Added to each id.
NAMES = ("key", "serial", "code", "name", "number")
# For a field that does not say what it names: an id, a key and a number.
SAMPLES = (str(FAR + 1), "XXPUMP", "XX-0001")
FILE = re.compile(r"\.\w+$|/(pdf|xlsx)/$")


@pytest.fixture
def twins(world, urls):  # noqa: F811
    """The rows of project XX, by model."""
    world.both = world.member("both", "engineer", "sma", "admin")
    rows = [row for model in apps.get_models() if _ours(model) for row in model._base_manager.all()]
    owned, size = {(Project, world.project.pk)}, 0
    while size != (size := len(owned)):
        owned |= {(type(row), row.pk) for row in rows if owned & set(_links(row).values())}
    found = {}
    for row in rows:
        if (type(row), row.pk) in owned:
            found.setdefault(type(row), []).append(_twin(row, owned))
    with transaction.atomic():
        for model, copies in found.items():
            model._base_manager.bulk_create(copies)
        yield {model: list(model._base_manager.filter(pk__gt=FAR)) for model in found}
        transaction.set_rollback(True)


def _ours(model):
    """Leaves out the journal, and what is sent from it."""
    meta = model._meta
    ours = meta.app_config.name.startswith(("praca", "growth"))
    return ours and meta.app_label not in ("journal", "notices", "search", "webhooks")


def _links(row):
    links = (field for field in row._meta.fields if field.is_relation)
    return {link.attname: (link.related_model, getattr(row, link.attname)) for link in links}


def _twin(row, owned):
    twin = copy(row)
    twin._state.fields_cache = {}
    twin.pk = row.pk + FAR
    for name, target in _links(row).items():
        if target in owned:
            setattr(twin, name, target[1] + FAR)
    for field in row._meta.fields:
        value = getattr(row, field.attname)
        if field.is_relation:
            continue
        if field.name in NAMES and isinstance(value, int):
            setattr(twin, field.name, value + FAR)
        elif field.name in NAMES and value:
            setattr(twin, field.name, f"XX{value.removeprefix('LV')}")
    return twin


def names_of(rows):
    found = {getattr(row, name, None) for row in rows for name in ("pk", *NAMES)}
    return sorted(str(name) for name in found if name)


@contextmanager
def foreign_rows_read():
    def note(instance, **kwargs):
        if isinstance(pk := instance.__dict__.get("id"), int) and pk > FAR:
            read.append(instance._meta.label)

    read = []
    post_init.connect(note)
    try:
        yield read
    finally:
        post_init.disconnect(note)


class Caught(Exception):
    pass


def posted_forms(addresses, client, monkeypatch):
    """Each page's form, as its view builds it."""

    def catch(form):
        if form.data is not None and "probe" in form.data:
            raise Caught(form)
        return False

    def skip(*arguments, **options):
        raise Caught(None)

    for url in addresses:
        with monkeypatch.context() as patch:
            patch.setattr(forms.BaseForm, "is_valid", catch)
            patch.setattr("django.template.backends.django.Template.render", skip)
            patch.setattr("django.core.handlers.exception.response_for_exception", _pass_on)
            try:
                client.post(url, {"probe": 1})
                continue
            except Caught as caught:
                form = caught.args[0]
        if form is not None:
            yield url, form


def _pass_on(request, error):
    if isinstance(error, Caught):
        raise error
    return response_for_exception(request, error)


def faults_of_forms(world, addresses, twins, monkeypatch):
    pages = [url for url in addresses if url.startswith("/projects/LV/") and not FILE.search(url)]
    faults, tried = [], set()
    for url, form in posted_forms(pages, browser(world.both), monkeypatch):
        # A prior may come from any campaign that one can see. test_set_up.py holds it to that.
        form.fields.pop("earlier_campaign", None)
        form.fields.pop("also_to", None)  # The same for an alert's projects, in test_alerts.py.
        if url.endswith("/link/"):
            del form.fields["target"]  # The same for a link, in test_cross_project_links.py.
        for name, field in form.fields.items():
            if isinstance(field, forms.ModelChoiceField) and field.queryset.model is not User:
                tried.add((type(form), name))
                offered = field.queryset.filter(pk__gt=FAR)
                for row in (twins[field.queryset.model][0], *offered):
                    value = field.prepare_value(row)
                    with suppress(ValidationError):
                        field.clean([value] if field.widget.allow_multiple_selected else value)
                        faults.append(f"{url} {name} takes {row!r}")
        for value in SAMPLES:
            form.data = QueryDict(mutable=True)
            form.data.update({form.add_prefix(name): value for name in form.fields})
            with foreign_rows_read() as read:
                form.full_clean()
            faults += [f"{url} reads a {label} for {value}" for label in read]
            for name, taken in form.cleaned_data.items():
                choice = isinstance(form.fields.get(name), forms.ChoiceField)
                if taken and (choice or isinstance(taken, models.Model)):
                    faults.append(f"{url} {name} takes {value} as {taken!r}")
    assert len(tried) > 30, "The walk no longer reaches the forms."
    return faults


def subclasses(kind):
    return {found for each in kind.__subclasses__() for found in (each, *subclasses(each))}


def leaves(field):
    if isinstance(field, serializers.Serializer):
        for each in field.fields.values():
            yield from () if each.read_only else leaves(each)
    elif child := getattr(field, "child", None) or getattr(field, "child_relation", None):
        yield from leaves(child)
    else:
        yield field


def faults_of_bodies(world, twins):
    every_name = names_of(row for rows in twins.values() for row in rows)
    view = SimpleNamespace(campaign=world.project.campaigns.get(key="QUAL"), user=world.engineer)
    faults, tried, context = [], {}, {"project": world.project, "view": view}
    for body in subclasses(InputSerializer) - {
        StatusDraftSerializer
    }:  # That one is only ever an answer.
        if not hasattr(body, "Meta") and issubclass(body, serializers.ModelSerializer):
            continue
        for field in leaves(body(context=context)):
            # Django REST framework's own kinds of link would look in every project.
            if isinstance(field, serializers.RelatedField):
                faults.append(f"{body.__name__}.{field.field_name} is not a Named field")
            elif isinstance(field, NamedRecordField):
                tried[type(field)] = field
    del tried[ProjectKey]  # A site administrator's webhook may name any project.
    del tried[ProjectKeyField]  # An alert may go to the sender's other projects.
    del tried[LinkTargetField]  # test_cross_project_links.py holds it to what one can see.
    for kind, field in tried.items():
        for name in every_name:
            with suppress(ValidationError, serializers.ValidationError):
                faults.append(f"{kind.__name__} takes {name} as {field.run_validation(name)!r}")
    assert len(tried) >= 8, "The walk no longer reaches the bodies."
    return faults


def faults_of_addresses(world, addresses):
    page, token, faults = browser(world.both), api(world.both), []
    for url in addresses:
        start, found, rest = url.partition("/projects/LV/")
        client = token if start else page
        # The last name in it: those before it are the last of a shorter address.
        for part in list(re.finditer(r"(?<=/)([0-9]+|LV-\w+|PUMP|QUAL|X1)(?=[/.])", rest))[-1:]:
            other = int(part[0]) + FAR if part[0].isdigit() else f"XX{part[0].removeprefix('LV')}"
            address = f"{start}{found}{rest[: part.start()]}{other}{rest[part.end() :]}"
            with foreign_rows_read() as read:
                status = client.get(address).status_code
                if status == 405:
                    body = {"reason": "Why."} if url.endswith("/lift/") else {}
                    status = client.post(address, body, HTTP_IF_MATCH='"1"').status_code
            if read or status not in (403, 404, 405):
                faults.append(f"{address}: {status} {read}")
    return faults


def test_another_projects_records_are_refused(world, urls, twins, monkeypatch):  # noqa: F811
    faults = faults_of_forms(world, urls, twins, monkeypatch)
    faults += faults_of_bodies(world, twins) + faults_of_addresses(world, urls)
    assert not faults, "\n".join(faults)
