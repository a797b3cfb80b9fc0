def as_opened(response):
    """What the browser would send back from this page untouched."""
    form, context = response.context["form"], response.context
    data = {field.html_name: field.value() for field in form if field.value() not in (None, False)}
    return data | {"version": context["version"] or "", "key_of_form": context["key"]}
