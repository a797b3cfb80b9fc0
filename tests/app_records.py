from importlib import import_module
from pathlib import Path

from django.apps import apps


def add_records_of_apps(world, text):
    """Call `add` in the `records.py` among each app's tests, where there is one.

    Each adds a row to its app's tables, and gives them by the word before their id in an address.
    """
    rows = {}
    for app in apps.get_app_configs():
        if Path(__file__).parent.joinpath(*app.name.split("."), "records.py").exists():
            rows |= import_module(f"tests.{app.name}.records").add(world, text)
    return rows
