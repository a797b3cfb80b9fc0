"""What an app can add to the rest of the product. Each app declares it in its `apps.py`.

Code is named by dotted path, because an `AppConfig` is read before any model can be imported.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.apps import AppConfig, apps
from django.db.models import Q
from django.utils.module_loading import import_string


class Panel(NamedTuple):
    """A template drawn, with the page's context, where a page says `{% panels "place" %}`."""

    place: str
    template: str
    order: int = 1000


class MenuItem(NamedTuple):
    """A link in the sidebar. `menu` is one of `MENUS`, in `praca/web/extensions.py`."""

    menu: str
    url_name: str
    label: str
    order: int = 1000


class Importable(NamedTuple):
    """A kind of file. `name` is stored with each import, and `path` names an `ImportKind`."""

    name: str
    label: str
    path: str
    order: int = 1000


class ApiField(NamedTuple):
    """A serializer field, named by `path`, for other apps' records: `models` are their labels."""

    name: str
    path: str
    models: Sequence[str]


class FeatureConfig(AppConfig):
    """Import the module, not this class: Django would take it for the app's own config."""

    # Models, by label. A test fails on one that is in none of these three.
    # Each row can be replayed from the journal. The value is the lookup from the model to its
    # project, or "" if it has none. `praca verify` checks these, and a project's export has them.
    journalled: Mapping[str, str] = {}
    checked_apart: Sequence[str] = ()  # One of `verify_checks` answers for each.
    unjournalled: Mapping[str, str] = {}  # No part of the record, each with the reason.

    never_entered: Mapping[str, Q] = {}  # Rows of journalled models that rightly have no entry.
    not_backed_up: Sequence[str] = ()  # Models that a restore builds again, or must not bring back.
    # By label, the fields that hold the SHA-256 of a file in the store. Backups copy those files.
    stored_files: Mapping[str, Sequence[str]] = {}
    signed_records: Sequence[str] = ()  # Subclasses of `SignedRecordKind`.
    verify_checks: Sequence[str] = ()  # Functions that take `Places` and yield `Finding`s.

    exported_rows: Mapping[str, str] = {}  # By label, a function from a project to a `Q`.
    not_exported: Mapping[str, str] = {}  # Journalled models, each with the reason.
    exported_files: Sequence[str] = ()  # Functions from a project to its `StoredFile`s.
    exported_as: Mapping[str, Sequence[str]] = {}  # By label, the fields that name a linked row.
    export_summary: Mapping[str, str] = {}  # By label, the noun under which the command counts it.

    import_kinds: Sequence[Importable] = ()
    import_undoers: Sequence[str] = ()  # Subclasses of `Undoer`.
    transfer_tables: str = ""  # A module: see `praca.transfer.table`.

    # Modules with `urlpatterns`: at the root, under a project's address, and under /api/v1/.
    urls: Sequence[str] = ()
    project_urls: Sequence[str] = ()
    api_urls: Sequence[str] = ()
    # By the name of a members' address, the view that answers a guest of that project instead.
    guest_views: Mapping[str, str] = {}
    panels: Sequence[Panel] = ()
    menu_items: Sequence[MenuItem] = ()
    unlisted_pages: Sequence[MenuItem] = ()  # A project's pages that only “Go to” offers.
    inbox_rows: Sequence[str] = ()  # Functions from a user to `praca.inbox.rows.Row`s.
    signables: Sequence[str] = ()  # Subclasses of `praca.inbox.signable.Signable`.
    go_to_finders: Sequence[str] = ()  # Functions for “Go to”: see `praca.search.go_to`.
    api_fields: Sequence[ApiField] = ()
    # Functions from a report to its blocks, by title; or by the letter of a section, to extend it.
    pdf_sections: Mapping[str, str] = {}

    # For restricted reports. Names of addresses, or modules of views, that show nothing of one.
    open_beside_restricted: Sequence[str] = ()
    # By label, a function from ids of reports to a `Q`, where a link named `problem` does not say.
    hangs_on_reports: Mapping[str, str] = {}
    # By the word before it in an address: such a record's label, and the field that names it.
    records_in_addresses: Mapping[str, tuple[str, str]] = {}
    barred_readers: Sequence[str] = ()  # Functions from people and records to pairs not to notify.

    readiness_checks: Sequence[str] = ()  # Subclasses of `ReadinessCheck`.


def declared(name: str) -> list[Any]:
    """The items of one of `FeatureConfig`'s sequences, from all apps in their order."""
    return [item for app in apps.get_app_configs() for item in getattr(app, name, ())]


def declared_by_key(name: str) -> dict[str, Any]:
    """The same for one of its mappings."""
    mappings = (getattr(app, name, {}) for app in apps.get_app_configs())
    return {key: value for mapping in mappings for key, value in mapping.items()}


def declared_code(name: str) -> list[Any]:
    """The classes or functions that a sequence of dotted paths names."""
    return [import_string(path) for path in declared(name)]
