def after_passes(count, prior=0.5, effectiveness=0.5):
    """Bayes' rule in closed form, sharing no code with the ledger."""
    return prior / (prior + (1 - prior) * (1 - effectiveness) ** count)
