from praca.articles.models.decision import ArticleDecision, ArticleVote
from praca.articles.models.line import ArticleLine, ArticleLineQuerySet

__all__ = ["ArticleDecision", "ArticleLine", "ArticleLineQuerySet", "ArticleVote"]
