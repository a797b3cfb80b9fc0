def after_passes(count, prior=0.5, effectiveness=0.5):
    """Bayes' rule in closed form, sharing no code with the ledger."""
    return prior / (prior + (1 - prior) * (1 - effectiveness) ** count)


def after_events(events, prior, effectiveness, severity, fix):
    """The same for "pass", "fail" and "fix" in order, by the formulas of docs/methods/method.md."""
    clear, known = prior, 0
    for event in events:
        if event == "pass":
            clear = after_passes(1, clear, effectiveness)
        elif event == "fail":
            known += 1
        else:
            clear, known = clear * (1 - (1 - fix) * severity), known - 1
    return clear * (1 - severity) ** known
