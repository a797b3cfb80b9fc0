from praca.common import features
from praca.common.features import Importable, MenuItem, Panel


class ArticlesConfig(features.FeatureConfig):
    name = "praca.articles"
    journalled = {
        "articles.articledecision": "project",
        "articles.articleline": "project",
        "articles.articlevote": "decision__project",
    }
    signed_records = ("praca.articles.signed.SignedDecisions",)
    verify_checks = ("praca.audit.articles.check_article_lines",)
    transfer_tables = "praca.transfer.article_tables"
    readiness_checks = ("praca.articles.readiness.OpenArticles",)
    import_kinds = (
        Importable("articles", "Article lines", "praca.imports.kinds.articles.Articles", 68),
    )
    pdf_sections = {"Articles": "praca.printing.articles.article_blocks"}
    panels = (
        Panel("report.add", "articles/add_links.html"),
        Panel("report.articles", "articles/card.html"),
        Panel("unit.summary", "articles/unit_notice.html", 5),
        Panel("unit.records", "articles/unit_card.html", 5),
        Panel("lot.summary", "articles/lot_notice.html"),
        Panel("board.waiting", "articles/board_waiting.html"),
        Panel("meeting.agenda", "articles/agenda.html"),
    )
    menu_items = (MenuItem("hardware", "articles", "Articles", 26),)
    inbox_rows = ("praca.articles.inbox.rows",)
    signables = ("praca.articles.inbox.SignableDisposition",)
    project_urls = ("praca.articles.urls",)
    api_urls = ("praca.articles.api.routes",)

    def ready(self) -> None:
        from praca.articles import receivers  # noqa: F401
