"""Check a saved matrix with NumPy alone: hadqubo solve 668 --out h668.txt, then give this that file."""

import sys
from pathlib import Path

import numpy as np

rows = Path(sys.argv[1]).read_text().split()
H = np.array([[{"+": 1, "-": -1}[sign] for sign in row] for row in rows])
assert np.array_equal(H @ H.T, len(H) * np.eye(len(H))) and H.shape == (len(H), len(H)), "not Hadamard"
print(f"Hadamard, of order {len(H)}")
