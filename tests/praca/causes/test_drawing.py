import random
import re
from itertools import combinations
from xml.etree import ElementTree

import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextToPath

from praca.causes.drawing.canvas import FONT_SIZE, WIDTH, wrapped
from praca.causes.drawing.fishbone import fishbone_drawings
from praca.causes.drawing.tree import tree_drawings
from praca.causes.printing import TALLEST
from praca.printing.report import report_pdf
from praca.problems.cause_tree import CauseTree
from praca.problems.models import CauseNode
from tests.praca.causes.records import cause
from tests.praca.printing.reading import Printed

WORDS = ["bearing", "cage", "worn", "MWM", "coolant", "passage", "blocked", "by", "debris", "Ø4"]
SHAPES = {
    "bushy": lambda nodes, chance: chance.choice([None, *nodes[:40]]),
    "flat": lambda nodes, chance: None,
    "one branch": lambda nodes, chance: nodes[0] if nodes else None,
    "deep": lambda nodes, chance: nodes[-1] if len(nodes) % 20 else None,
}


def grown(world, shape):
    chance, problem, nodes = random.Random(1), world.file(), []
    for number in range(200):
        text = " ".join([f"N{number}x", *chance.choices(WORDS, k=chance.randint(1, 9))])
        parent = SHAPES[shape](nodes, chance)
        nodes.append(CauseNode.objects.create(problem=problem, parent=parent, text=text))
    return problem


def boxes_of(svg):
    sides = ("x", "y", "width", "height")
    found = ElementTree.fromstring(svg).iterfind("{*}rect")
    return [tuple(float(rect.get(side)) for side in sides) for rect in found]


@pytest.mark.parametrize("shape", SHAPES)
def test_200_causes_are_all_drawn_apart_and_each_drawing_fits_a_page(world, shape):
    drawings = tree_drawings(CauseTree(grown(world, shape)), TALLEST)
    assert len(set(re.findall(r">(N\d+x)", "".join(each.svg for each in drawings)))) == 200
    for each in drawings:
        boxes = boxes_of(each.svg)
        assert all(x + w <= WIDTH + 0.2 and y + h <= TALLEST + 60 for x, y, w, h in boxes)
        for (x, y, w, h), (u, v, s, t) in combinations(boxes, 2):
            assert x + w <= u or u + s <= x or y + h <= v or v + t <= y


def test_200_causes_print_in_type_of_seven_points(world):
    printed, sizes = Printed(report_pdf(grown(world, "bushy"))), []

    def note(text, page, matrix, font, size):
        if text.strip() == "x":  # A drawing's text comes a letter at a time.
            sizes.append(abs(size * matrix[0] * page[0]))

    for page in printed.reader.pages:
        page.extract_text(visitor_text=note)
    assert printed.lacks(*(f"N{number}x" for number in range(200))) == []
    assert min(sizes) >= 7 and len(printed.pages) <= 12


@pytest.mark.parametrize("bold", [False, True])
def test_no_line_is_wider_than_its_box_by_the_fonts_own_measure(bold):
    font = FontProperties("DejaVu Sans", size=FONT_SIZE, weight="bold" if bold else "normal")
    for text in ("W" * 60, "MAIN OXIDISER VALVE DOWNSTREAM", " ".join(WORDS * 3), "1234567890" * 5):
        for line in wrapped(text, 73, bold):
            assert TextToPath().get_text_width_height_descent(line.text, font, False)[0] <= 73


def test_a_fishbone_says_what_a_page_has_no_room_for(world):
    problem = grown(world, "one branch")
    problem.causes.filter(text__startswith="N199x").update(state="root")
    tree = CauseTree(problem)
    (whole,), (cut,) = fishbone_drawings(tree), fishbone_drawings(tree, TALLEST)
    assert len(re.findall(r">N\d+x", whole.svg)) == 200 and ">N199x" in cut.svg
    assert (
        len(re.findall(r">N\d+x", cut.svg)) + int(re.search(r"and (\d+) more", cut.svg)[1]) == 200
    )


def test_text_stays_text(world):
    problem = world.file(title='"><script>')
    cause(world, problem, "</text><b>&amp;\x01 漢")
    printed = Printed(report_pdf(problem))
    assert "</text><b>&amp;[U+0001]" in printed and "cannot be printed" in printed
