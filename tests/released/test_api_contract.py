import copy

import pytest

from tests.released.api_contract import breaks, contract_of, current_schema, extend, read


def test_nothing_breaks_the_released_api():
    released = read()
    assert len(released) > 150
    assert list(breaks(released, contract_of(current_schema()))) == []


def as_json(name):
    return {"content": {"application/json": {"schema": {"$ref": f"#/components/schemas/{name}"}}}}


SCHEMA = {
    "paths": {
        "/runs/": {
            "get": {
                "parameters": [{"in": "query", "name": "q", "schema": {"type": "string"}}],
                "responses": {"200": as_json("Page")},
            },
            "post": {"requestBody": as_json("New"), "responses": {"201": as_json("Run")}},
        },
        "/stop/": {"post": {"responses": {"204": {}}}},
    },
    "components": {
        "schemas": {
            "Page": {"type": "array", "items": {"allOf": [{"$ref": "#/components/schemas/Run"}]}},
            "Run": {
                "type": "object",
                "properties": {"id": {"type": "integer"}, "outcome": {"enum": ["pass"]}},
                "required": ["id"],
            },
            "New": {
                "type": "object",
                "properties": {
                    "hours": {"type": "number", "nullable": True},
                    "note": {"type": "string"},
                    "outcome": {"type": "string", "enum": ["pass", "fail"]},
                },
            },
        }
    },
}
GONE = object()
GET, NEW, RUN = "paths /runs/ get", "components schemas New", "components schemas Run"
NEEDY = {"type": "object", "properties": {"a": {}}, "required": ["a"]}


def changed(place, value):
    schema = node = copy.deepcopy(SCHEMA)
    *way, last = (int(step) if step == "0" else step for step in place.split())
    for step in way:
        node = node[step]
    if value is GONE:
        del node[last]
    else:
        node[last] = value
    return contract_of(schema)


@pytest.mark.parametrize(
    ("place", "value", "told"),
    [
        ("paths /stop/", GONE, "POST /stop/: removed"),
        (GET, GONE, "GET /runs/: removed"),
        (f"{GET} parameters 0", GONE, "query:q: removed"),
        (f"{GET} parameters 0 required", True, "query:q: newly required"),
        (f"{GET} parameters 0 schema type", "integer", "query:q: changed type"),
        ("paths /stop/ post responses", {"200": {}}, "answer 204: removed"),
        ("paths /stop/ post requestBody", as_json("New") | {"required": True}, "newly required"),
        (f"{RUN} properties id", GONE, "[].id: removed"),
        (f"{RUN} properties id type", "string", "[].id: changed type"),
        (f"{RUN} properties id nullable", True, "[].id: changed type"),
        (f"{RUN} required", [], "[].id: no longer always given"),
        (f"{NEW} properties note", GONE, ".note: removed"),
        (f"{NEW} properties hours type", "integer", ".hours: changed type"),
        (f"{NEW} properties hours nullable", GONE, ".hours: changed type"),
        (f"{NEW} required", ["note"], ".note: newly required"),
        (NEW, NEEDY, ".a: newly required"),
        (f"{NEW} properties outcome enum", ["pass"], ".outcome: narrowed choices"),
        (f"{NEW} properties note enum", ["a"], ".note: narrowed choices"),
    ],
)
def test_a_break_is_caught(place, value, told):
    assert any(each.endswith(told) for each in breaks(contract_of(SCHEMA), changed(place, value)))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("paths /new/", {"get": {"responses": {}}}),
        (f"{RUN} properties added", {"type": "string"}),
        (f"{RUN} properties outcome enum", ["pass", "void"]),
        (f"{NEW} properties added", NEEDY),
        (f"{NEW} properties note nullable", True),
        (f"{NEW} properties outcome enum", ["pass", "fail", "void"]),
    ],
)
def test_an_addition_is_no_break(place, value):
    assert list(breaks(contract_of(SCHEMA), changed(place, value))) == []


def test_the_snapshot_only_grows(tmp_path):
    path, grown = tmp_path / "api.json", changed(f"{RUN} properties added", {"type": "string"})
    extend(contract_of(SCHEMA), path)
    extend(grown, path)
    with pytest.raises(SystemExit, match="added: removed"):
        extend(contract_of(SCHEMA), path)
    assert read(path) == grown
