"""The worked examples in Suksmono's paper (arXiv:1606.03815)."""

import numpy as np


def signs(text):
    return np.array([[1 if sign == "+" else -1 for sign in row] for row in text.split()])


H1 = signs("++-- +--+ ---- +-+-")
H2 = signs("++-- +--+ ++++ +-+-")
H3 = signs("++++ +--+ ++-- +-+-")
V1, V2, V3, V4, V5, V6 = VECTORS = [tuple(row) for row in signs("++-- --++ +-+- +--+ -++- -+-+").tolist()]
