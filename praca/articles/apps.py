from praca.common import features


class ArticlesConfig(features.FeatureConfig):
    name = "praca.articles"
    readiness_checks = ("praca.articles.readiness.OpenArticles",)
    journalled = {
        "articles.articledecision": "project",
        "articles.articleline": "project",
        "articles.articlevote": "decision__project",
    }
