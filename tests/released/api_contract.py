"""What the released API promised, and whether today's still keeps it.

At a release, `python -m tests.released.api_contract` adds what is new to api.json. It refuses to
drop a promise.

A contract gives each operation's parts: its parameters, its bodies and its answers. A part is a
flat map from the place of a value, such as `.results[].title`, to `[types, required, choices]`.
No types means any type, and no choices means any value.
"""

import json
import os
import sys
from pathlib import Path

SNAPSHOT = Path(__file__).with_name("api.json")
_METHODS = ("get", "post", "put", "patch", "delete")
_ANYTHING = [[], False, []]


def current_schema():
    from drf_spectacular.generators import SchemaGenerator
    from drf_spectacular.renderers import OpenApiJsonRenderer

    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


def contract_of(schema):
    return {
        f"{method.upper()} {path}": dict(_parts(schema, operations[method]))
        for path, operations in schema["paths"].items()
        for method in _METHODS
        if method in operations
    }


def _parts(schema, operation):
    yield (
        "parameters",
        {
            place: value
            for each in operation.get("parameters", ())
            for place, value in _values(
                schema, each["schema"], f"{each['in']}:{each['name']}", each.get("required", False)
            ).items()
        },
    )
    body = operation.get("requestBody", {})
    for media, content in body.get("content", {}).items():
        yield f"body {media}", _values(schema, content["schema"], "", body.get("required", False))
    for status, answer in operation["responses"].items():
        if status.startswith("2"):
            yield f"answer {status}", {}
        for media, content in answer.get("content", {}).items():
            yield f"answer {status} {media}", _values(schema, content["schema"], "", True)


def _values(schema, node, place, required, within=()):
    if reference := node.get("$ref"):
        if reference in within:
            return {place: [["object"], required, []]}
        named = schema["components"]["schemas"][reference.rpartition("/")[2]]
        return _values(schema, named, place, required, (*within, reference))
    found = {}
    if ways := node.get("oneOf") or node.get("anyOf") or node.get("allOf"):
        for way in ways:
            for at, value in _values(schema, way, place, required, within).items():
                found[at] = _either(found[at], value) if at in found else value
    else:
        found[place] = [[node["type"]] if "type" in node else [], required, node.get("enum", [])]
    if node.get("nullable") and found[place][0]:
        found[place][0] = sorted({*found[place][0], "null"})
    for name, child in node.get("properties", {}).items():
        needed = name in node.get("required", ())
        found |= _values(schema, child, f"{place}.{name}", needed, within)
    for key, mark in (("items", "[]"), ("additionalProperties", "{}")):
        if isinstance(node.get(key), dict):
            found |= _values(schema, node[key], place + mark, False, within)
    return found


def _either(one, other):
    types = sorted({*one[0], *other[0]}) if one[0] and other[0] else []
    return [types, one[1] and other[1], one[2] + other[2] if one[2] and other[2] else []]


def breaks(released, current):
    """Each way in which a client of the released API could now fail."""
    for operation, parts in released.items():
        if operation not in current:
            yield f"{operation}: removed"
            continue
        for part, now in current[operation].items():
            had_body = any(name.startswith("body") for name in parts)
            if part.startswith("body") and not had_body and now[""][1]:
                yield f"{operation}, {part}: newly required"
        for part, was in parts.items():
            now = current[operation].get(part)
            if now is None:
                yield f"{operation}, {part}: removed"
                continue
            compare = _answer_breaks if part.startswith("answer") else _input_breaks
            yield from (f"{operation}, {part}, {at}: {how}" for at, how in compare(was, now))


def _input_breaks(was, now):
    for place, (types, _, choices) in was.items():
        if place not in now:
            yield place, "removed"
        elif not _fits(types, now[place][0]):
            yield place, "changed type"
        elif now[place][2] and (not choices or any(each not in now[place][2] for each in choices)):
            yield place, "narrowed choices"
    for place, (_, required, _) in now.items():
        # What a new, optional object needs binds no client of old.
        reached = place.rpartition(".")[0] in was or "." not in place
        if required and reached and not was.get(place, _ANYTHING)[1]:
            yield place, "newly required"


def _answer_breaks(was, now):
    for place, (types, required, _) in was.items():
        if place not in now:
            yield place, "removed"
        elif not _fits(now[place][0], types):
            yield place, "changed type"
        elif required and not now[place][1]:
            yield place, "no longer always given"


def _fits(given, taken):
    taken = {*taken, "integer"} if "number" in taken else set(taken)
    return not taken or (bool(given) and set(given) <= taken)


def read(path=SNAPSHOT):
    stored = json.loads(path.read_text())
    return {
        operation: {part: stored["parts"][number] for part, number in parts.items()}
        for operation, parts in stored["operations"].items()
    }


def extend(current, path=SNAPSHOT):
    """Equal parts are stored once, and each has a line."""
    if found := list(breaks(read(path) if path.exists() else {}, current)):
        sys.exit("\n".join(["These break the released API:", *found]))
    numbers, operations = {}, []
    for operation, parts in sorted(current.items()):
        named = {
            part: numbers.setdefault(_line(each), len(numbers)) for part, each in parts.items()
        }
        operations.append(f"{_line(operation)}:{_line(named)}")
    first, second = ",\n".join(operations), ",\n".join(numbers)
    path.write_text(f'{{"operations":{{\n{first}\n}},"parts":[\n{second}\n]}}\n')


def _line(value):
    return json.dumps(value, separators=(",", ":"), sort_keys=True)


if __name__ == "__main__":
    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    extend(contract_of(current_schema()))
