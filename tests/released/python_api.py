"""What a program could use of each release, and whether today's code still offers it.

At a release, `python -m tests.released.python_api` adds what is new to python_api.json.xz. It
refuses to drop a promise.

It holds every public module, name and class member with its parameters, and the commands' flags,
the routes, the tasks and the models.
"""

import ast
import inspect
import json
import logging
import lzma
import os
import sys
from importlib import import_module
from inspect import Parameter
from pathlib import Path

SNAPSHOT = Path(__file__).with_name("python_api.json.xz")
PACKAGES = ("praca", "growth")
_ABSENT = object()
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


def read():
    return json.loads(lzma.decompress(SNAPSHOT.read_bytes()))


def modules():
    for package in PACKAGES:
        root = Path(import_module(package).__file__).parent
        for path in sorted(root.rglob("*.py")):
            parts = path.relative_to(root.parent).with_suffix("").parts
            parts = parts[:-1] if parts[-1] == "__init__" else parts
            if "migrations" not in parts and not any(part.startswith("_") for part in parts):
                yield ".".join(parts), path


def _defined(body, with_imports=False):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            for each in (each for target in targets for each in ast.walk(target)):
                if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store):
                    yield each.id, node
        elif isinstance(node, ast.ImportFrom) and node.module.startswith(PACKAGES):
            # A package offers what it imports, and a module what it imports `as` the same name.
            for each in node.names:
                if with_imports or each.asname == each.name:
                    yield each.asname or each.name, node


def _public(names):
    return [(name, node) for name, node in names if name[0].isalpha()]


def parameters(thing):
    """Each one's name, kind, and whether it is optional."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, int(each.kind), each.default is not each.empty] for each in found]


def names_today():
    found = {}
    for module_name, path in modules():
        module = import_module(module_name)
        names = found[module_name] = {}
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for name, node in _public(_defined(tree.body, with_imports=path.stem == "__init__")):
            thing = getattr(module, name)
            if isinstance(thing, logging.Logger):
                continue
            is_callable = isinstance(node, ast.FunctionDef | ast.ClassDef)
            names[name] = parameters(thing) if is_callable else None
            if isinstance(node, ast.ClassDef):
                names.update(_members(thing, node))
    return found


def _members(owner, node):
    for name, inner in _public(_defined(node.body)):
        value = _member(owner, name)
        is_method = isinstance(inner, ast.FunctionDef) and inspect.isroutine(value)
        if value is not _ABSENT:
            yield f"{node.name}.{name}", parameters(value) if is_method else None


def _member(owner, name):
    """The metaclasses of forms, filters and serializers move their fields out of the class."""
    for fields in ("declared_fields", "declared_filters", "_declared_fields", "base_columns"):
        if name in getattr(owner, fields, ()):
            return None
    return getattr(owner, name, _ABSENT)


def flags_today():
    from django.core.management import get_commands, load_command_class

    return {
        name: sorted(
            flag
            for action in load_command_class(app, name).create_parser("praca", name)._actions
            for flag in action.option_strings
        )
        for name, app in get_commands().items()
        if app.startswith(PACKAGES)
    }


def routes_today(patterns=None, prefix=""):
    from django.urls import get_resolver

    for each in get_resolver().url_patterns if patterns is None else patterns:
        route = prefix + str(each.pattern)
        if hasattr(each, "url_patterns"):
            yield from routes_today(each.url_patterns, route)
        else:
            yield f"{route} {each.name}"


def today():
    from django.apps import apps

    from praca.celery import app

    names = names_today()
    return {
        "names": names,
        "flags": flags_today(),
        "routes": sorted(routes_today()),
        "tasks": sorted(name for name in app.tasks if name.startswith(PACKAGES)),
        "models": sorted(model._meta.label_lower for model in apps.get_models()),
    }


def call_breaks(was, now):
    """Why a call that suited the parameters `was` may not suit those `now`."""
    kinds = {kind for _, kind, _ in now}
    by_name = {name: (kind, optional) for name, kind, optional in now}
    in_order = [name for name, kind, _ in now if kind in _POSITIONAL]
    for place, (name, kind, optional) in enumerate(was):
        if kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            if kind not in kinds:
                yield f"takes no more {name}"
        elif name not in by_name:
            passed_on = {Parameter.VAR_KEYWORD}
            passed_on |= {Parameter.VAR_POSITIONAL} if kind in _POSITIONAL else set()
            if not passed_on <= kinds:
                yield f"lost {name}"
        elif kind in _POSITIONAL and in_order[place : place + 1] != [name]:
            yield f"moved {name}"
        elif optional and not by_name[name][1]:
            yield f"now needs {name}"
    known = {name for name, _, _ in was}
    for name, kind, optional in now:
        if not (optional or name in known) and kind in (*_POSITIONAL, Parameter.KEYWORD_ONLY):
            yield f"now needs {name}"


def name_breaks(released):
    for module_name, names in released.items():
        try:
            module = import_module(module_name)
        except ImportError:
            yield f"{module_name}: removed"
            continue
        for name, was in names.items():
            owner, _, member = name.partition(".")
            thing = getattr(module, owner, _ABSENT)
            if member and thing is not _ABSENT:
                thing = _member(thing, member)
            if thing is _ABSENT:
                yield f"{module_name}.{name}: removed"
            elif was is not None and (now := parameters(thing)) is not None:
                yield from (f"{module_name}.{name}: {how}" for how in call_breaks(was, now))
            elif was is not None:
                yield f"{module_name}.{name}: no longer callable"


def breaks(released):
    yield from name_breaks(released["names"])
    now = today()
    for command, flags in released["flags"].items():
        for flag in set(flags).difference(now["flags"].get(command, ())):
            yield f"praca {command} {flag}: removed"
    for part in ("routes", "tasks", "models"):
        yield from (f"{each}: removed" for each in set(released[part]).difference(now[part]))


def extend():
    found = today()
    if SNAPSHOT.exists():
        released = read()
        if broken := list(breaks(released)):
            sys.exit("\n".join(["These break a release:", *broken]))
        for module, names in released["names"].items():
            found["names"][module] = names | found["names"].get(module, {})
    SNAPSHOT.write_bytes(lzma.compress(json.dumps(found, indent=0, sort_keys=True).encode()))


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    extend()
