"""Properties of all of them, from their declared fields."""

import json
import random
from pathlib import Path
from xml.etree import ElementTree

import pytest

from growth.calculators import fields as kinds
from growth.calculators import lists
from growth.calculators.outputs import shown
from growth.calculators.registry import CALCULATORS, InputError, calculate
from growth.forms.calculators import CalculatorForm

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
each_calculator = pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)

CHANCES = [0, 1e-300, 1e-9, 0.01, 0.3, 0.5, 0.9, 0.999999, 1 - 1e-16, 1]
AMOUNTS = [1e-9, 0.5, 1, 1, 3, 3.0000001, 40, 1e6, 1e15]


def extreme(field, chance, size):
    """A value that the field takes, mostly at an edge of what it allows."""
    if not field.required and chance.random() < 0.4:
        return None
    match field:
        case lists.Group():
            return extremes(field.members, chance, size)
        case lists.Rows():
            return [extremes(field.members, chance, size) for _ in range(size)]
        case lists.ByName():
            return {name: extreme(field.each, chance, size) for name in "ab"}
        case lists.Many():
            values = [extreme(field.each, chance, size) for _ in range(size)]
            return sorted(values) if isinstance(field, lists.Times) else values
        case kinds.Records():
            events = chance.choices(list(field.kinds), k=size)
            return [{field.tag: e, **extremes(field.kinds[e], chance, size)} for e in events]
    allowed = [each for each in scalars(field, chance) if takes(field, each)]
    return chance.choice(allowed)


def scalars(field, chance):
    ranges = [sorted(chance.sample(CHANCES, 2)) for _ in range(3)]
    counts = [0, 1, 1, 2, 3, 5, getattr(field, "most", 0)] * isinstance(field, kinds.Count)
    return counts or [
        *CHANCES,
        *ranges,
        *AMOUNTS,
        *getattr(field, "options", ()),
        *"abSF",
        "F" * 99,
    ]


def takes(field, value):
    try:
        field.read(value, "")
    except InputError:
        return False
    return True


def extremes(fields, chance, size):
    return {field.name: extreme(field, chance, size) for field in fields}


def only_those_of(example, given):
    """For fields that go together, which chance alone would seldom give."""
    if not isinstance(example, dict) or not isinstance(given, dict):
        return example if given is None else given
    return {name: only_those_of(example[name], given.get(name)) for name in example}


@each_calculator
def test_extreme_inputs_give_finite_answers_or_a_refusal(calculator):
    chance, answered = random.Random(calculator.name), 0
    for turn in range(100):
        given = extremes(calculator.fields, chance, chance.randint(1, 4))
        given = given if turn < 80 else only_those_of(calculator.example, given)
        try:
            answer = calculate(calculator.name, given)
        except InputError:
            continue
        json.dumps(answer, allow_nan=False)
        shown(calculator.outputs, answer)
        answered += 1
        if answered <= 1:
            for plot in calculator.plots(kinds.read_object(calculator.fields, given, ""), answer):
                ElementTree.fromstring(plot.svg())
    assert answered


@each_calculator
def test_the_form_gives_the_same_answer_with_help_and_a_plot(calculator):
    form = CalculatorForm.filled(calculator, calculator.example)
    _, values, answer = form.solve()
    assert answer == calculate(calculator.name, calculator.example)
    assert calculator.method and calculator.story and shown(calculator.outputs, answer)["facts"]
    assert calculator.plots(values, answer)
    assert all(field.help_text for field in form)


@each_calculator
def test_the_docs_list_it_with_its_fields(calculator):
    text = (Path(__file__).parents[3] / "docs/reference/calculators.md").read_text()
    (row,) = (line for line in text.splitlines() if line.startswith(f"| `{calculator.name}` |"))
    assert all(f"`{field.name}`" in row for field in calculator.fields)


def typed(name, **text):
    calculator = CALCULATORS[name]
    form = CalculatorForm(
        calculator, CalculatorForm.filled(calculator, calculator.example).data | text
    )
    solved = form.solve()
    return solved[0] if solved else form.errors.as_text()


@pytest.mark.parametrize(
    "text", ["1.5 20 300", "1.5, 20, 300,", "1.5\r\n20\r\n3e2\r\n", "[1.5; 20;300]"]
)
def test_a_list_as_people_type_it(text):
    assert typed("duane", times=text)["times"] == [1.5, 20, 300]


@pytest.mark.parametrize(
    "text",
    [
        'name,grade\n"Seal, main",0.6 to 0.8',
        "Name\tGrade\t\r\nSeal, main\t0.6 to 0.8\t\r\n\t\t\r\n",
        "grade;name\n\n0.6 to 0.8;Seal, main",
    ],
)
def test_a_table_as_spreadsheets_copy_it(text):
    assert typed("grading", factors=text)["factors"] == [
        {"name": "Seal, main", "grade": "0.6 to 0.8"}
    ]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("duane", {"times": "1,500 2,000"}, "Entry 1 is “1,500”, whose comma"),
        ("duane", {"times": "1\t5\n6\t7"}, "has several columns"),
        ("duane", {"times": "5 3"}, "Entry 2 must not be less than the one before"),
        ("duane", {"times": "5 nan"}, "Entry 2 must be a number"),
        ("grading", {"factors": "Seal, 0.5"}, "must start with a line of headings"),
        ("grading", {"factors": "grade, weight\n0,5, 2"}, "Entry 1 has more values"),
        ("grading", {"factors": "grade\n0.5\n7"}, "Row 2, grade must be between 0 and 1"),
        ("strategy", {"system.tests": "2.5"}, "This must be a whole number"),
        ("crow-extended", {"effectiveness": "mode, effectiveness\na, 1\na, 0"}, "only once"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(name, text, message):
    assert message in typed(name, **text)


def test_a_name_stays_text_in_a_plot():
    calculator, name = CALCULATORS["grading"], "<b>$x^$ & _y"
    given = {"factors": [{"name": name, "grade": 0.5}]}
    (plot,) = calculator.plots(
        kinds.read_object(calculator.fields, given, ""), calculate("grading", given)
    )
    assert name in ElementTree.fromstring(plot.svg()).itertext()
