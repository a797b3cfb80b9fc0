from importlib import import_module

from growth.design import PARTS


def add_design_records(world, text):
    """A row in each design table, keyed by the word before its id in an address."""
    rows = {}
    for part in PARTS:
        rows |= import_module(f"tests.growth.design.{part}.records").add(world, text)
    return rows
