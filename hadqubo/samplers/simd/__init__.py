"""What the kernels share: compiling, vectors of lanes, and random numbers."""
