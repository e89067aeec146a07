"""Lifting: solve for the sums over a quotient, then match only blocks with those sums, a stage at a time."""
