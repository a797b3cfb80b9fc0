"""Every link in the README and the manual, and every mention of a page in the code, resolves."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
INDEX = ROOT / "docs/README.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.S)


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def links(page):
    """Each relative link or picture, as its file and its anchor."""
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)(?!`)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def test_every_link_anchor_and_picture_resolves():
    broken = [
        f"{page.relative_to(ROOT)}: {file.name}#{anchor}"
        for page in PAGES
        for file, anchor in links(page)
        if not file.is_file() or (anchor and anchor not in anchors(file))
    ]
    assert not broken, "\n".join(broken)


def test_the_index_names_every_page():
    named = {file for file, _ in links(INDEX)}
    assert set(PAGES) - named - {INDEX, ROOT / "README.md"} == set()


def test_every_picture_is_shown_and_small():
    shown = {file for page in PAGES for file, _ in links(page)}
    pictures = set((ROOT / "docs").rglob("*.png"))
    assert pictures and pictures - shown == set()
    assert [picture.name for picture in pictures if picture.stat().st_size >= 100_000] == []


def test_every_page_that_the_code_names_exists():
    files = [ROOT / "compose.yaml", *(ROOT / "deploy").rglob("*")]
    for folder in ("praca", "growth", "benchmarks"):
        files += (ROOT / folder).rglob("*.py")
    missing = [
        f"{file.relative_to(ROOT)}: {page}"
        for file in files
        if file.is_file()
        for page in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))
        if not (ROOT / page).is_file()
    ]
    assert missing == []
