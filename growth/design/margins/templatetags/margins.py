from django import template

from growth.methods.margin import in_words

register = template.Library()
register.filter("deviations", in_words)
