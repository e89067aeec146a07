"""The compiled loops of the match. They take arrays and return arrays."""
