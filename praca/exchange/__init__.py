"""Reading tables. Free of Django, and knows nothing of what the rows mean."""
