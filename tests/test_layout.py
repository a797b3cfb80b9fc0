"""The rules of layout that import-linter cannot see."""

import re
from pathlib import Path

import pytest
from django.apps import apps
from django.template.backends.django import get_installed_libraries
from django.urls import get_resolver

from praca.common.features import declared

ROOT = Path(__file__).parent.parent
GROWTH_APPS = [app for app in apps.get_app_configs() if app.name.startswith("growth")]
# Settings and addresses choose what is installed; the others are records of earlier releases.
MAY_NAME_GROWTH = ("praca/settings/", "praca/cli.py", "praca/compat/", "/migrations/")


def files(folder, pattern):
    return {
        path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
        for path in sorted((ROOT / folder).rglob(pattern))
    }


def lines_matching(pattern, texts):
    return [
        f"{name}: {line.strip()}"
        for name, text in texts.items()
        for line in text.splitlines()
        if re.search(pattern, line)
    ]


def url_names(patterns, of_growth=False):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            module = getattr(each.urlconf_name, "__name__", "")
            yield from url_names(each.url_patterns, of_growth or module.startswith("growth"))
        elif of_growth and each.name:
            yield each.name


def any_of(names):
    return "(?:" + "|".join(map(re.escape, names)) + ")"


def test_praca_and_its_templates_do_not_name_growth():
    labels = [app.label for app in GROWTH_APPS]
    models = [model._meta.label_lower for app in GROWTH_APPS for model in app.get_models()]
    libraries = [n for n, path in get_installed_libraries().items() if path.startswith("growth")]
    routes = list(url_names(get_resolver().url_patterns))
    assert "reliability" in libraries and "campaigns" in routes and "status.milestone" in models
    mentions = [
        r"\bgrowth\b",
        rf"[\"']{any_of(models)}[\"']",
        rf"[\"']{any_of(labels)}/\S+\.html",
        rf"{{% load [^%]*\b{any_of(libraries)}\b",
        rf"(?:{{% (?:url|tab) |reverse\()[\"']{any_of(routes)}[\"']",
    ]
    texts = {
        name: text
        for name, text in (files("praca", "*.py") | files("templates", "*.*")).items()
        if not any(part in name for part in MAY_NAME_GROWTH)
        and not name.startswith(tuple(f"templates/{label}/" for label in labels))
    }
    assert lines_matching("|".join(mentions), texts) == []


def test_the_orms_private_parts_are_used_in_one_package():
    private = r"_prefetch|_result_cache|_iterable_class|_fields_map|get_compiler|ModelState"
    private += (
        r"|\._state\.(?!adding\b)|\.query\.(?:order_by|where|annotations)|db\.models\.(?:sql|query)"
    )
    source = files("praca", "*.py") | files("growth", "*.py")
    inside = {name: text for name, text in source.items() if name.startswith("praca/common/orm/")}
    assert lines_matching(private, inside)
    assert lines_matching(private, {n: source[n] for n in source.keys() - inside.keys()}) == []


@pytest.mark.parametrize("panel", declared("panels"), ids=lambda panel: panel.template)
def test_each_panel_has_its_template_and_a_place_on_some_page(panel):
    templates = files("templates", "*.html")
    assert f"templates/{panel.template}" in templates
    assert lines_matching(f'{{% panels "{panel.place}"', templates)


def test_no_test_module_imports_another():
    assert (
        lines_matching(r"^\s*(from|import) tests\.\S*\b(test_|conftest)", files("tests", "*.py"))
        == []
    )


def test_the_folders_of_tests_mirror_the_source():
    for package in ("praca", "growth"):
        for name in files(f"tests/{package}", "test_*.py"):
            assert (ROOT / name.removeprefix("tests/")).parent.is_dir(), name


def test_no_template_line_is_over_200_characters():
    templates = files("templates", "*.*")
    assert "templates/base.html" in templates
    assert lines_matching(r"^.{201}", templates) == []
