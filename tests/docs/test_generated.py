import pytest

from doctools.pages import GENERATORS, regenerated


@pytest.mark.parametrize("page", GENERATORS, ids=lambda page: page.stem)
def test_a_generated_page_is_current(page):
    assert page.read_text("utf-8") == regenerated(page), "Run `make docs`"
