"""Other people's solvers that take more than a BQM. They need the extra ``peers``."""
