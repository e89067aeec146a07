"""The compiled loops of tabu search. They take arrays and return arrays."""
