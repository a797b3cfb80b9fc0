"""A report's long text as HTML, with the numbers of other reports as links."""

import re
from collections.abc import Callable
from functools import cache, cached_property

from django.db.models import Max
from django.urls import reverse
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from praca.common.markdown import walk
from praca.problems.markdown import WithLongTexts, photos_for, tree_of
from praca.problems.models import Problem, Terminology
from praca.web.markdown import HtmlWriter

Words = Callable[[str], SafeString]


class LongTextWriter:
    """One serves a whole page, with two queries at most, unless its numbers have a format."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.key = problem, problem.project.key
        self._exists = cache(lambda number: problem.project.problems.filter(number=number).exists())
        self._number = re.compile(
            rf"(?<![\w@/-]){re.escape(self.key)}-((?:[A-Z0-9]+-){{0,3}})"
            r"([0-9]{4}|[1-9][0-9]{4,8})(?![\w-])"
        )

    def html(self, row: WithLongTexts, name: str, words: Words = escape) -> SafeString:
        """`words` escapes the text between the links."""
        tree = tree_of(row, name)
        if tree is None:
            return format_html(
                '<div class="text">{}</div>', self._linked(getattr(row, name), words)
            )
        has_images = self.problem.number and any(node["kind"] == "image" for node in walk(tree))
        images = {
            name: reverse("photo", args=[self.key, self.problem.number, file.pk])
            for name, file in (photos_for(self.problem, row) if has_images else {}).items()
        }
        writer = HtmlWriter(images, lambda text: self._linked(text, words))
        return format_html('<div class="markdown">{}</div>', writer.write(tree))

    @cached_property
    def _last_sequence(self) -> int:
        """Numbers have no gaps, so each up to this is a report."""
        return self.problem.project.problems.aggregate(last=Max("sequence"))["last"] or 0

    @cached_property
    def _has_other_formats(self) -> bool:
        return Terminology.of(self.problem.project_id).pk is not None

    def _is_report(self, found: re.Match[str]) -> bool:
        if not 1 <= int(found[2]) <= self._last_sequence:
            return False
        return self._exists(found[0]) if found[1] or self._has_other_formats else True

    def _linked(self, text: str, words: Words) -> SafeString:
        parts, done = [], 0
        for found in self._number.finditer(text):
            if self._is_report(found):
                address = reverse("problem", args=[self.key, found[0]])
                link = format_html('<a href="{}">{}</a>', address, found[0])
                parts += [words(text[done : found.start()]), link]
                done = found.end()
        return SafeString("".join([*parts, words(text[done:])]))
