"""The methods as calculators: checked JSON in, JSON out. Free of Django."""
