RELIABILITY = 0.874056104673669  # As that release computed it.
