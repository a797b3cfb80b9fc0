from praca.articles.services.adding import add_lines

__all__ = ["add_lines"]
