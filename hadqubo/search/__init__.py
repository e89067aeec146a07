"""From a request to checked matrices: plans, sampling loops and their supervision."""
