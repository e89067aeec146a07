"""Ways to state the search for a Hadamard matrix of one order, a file each."""
