def add(world, text):
    return {}
