"""A method that claims whatever matrix it is given."""

from hadqubo import extending


class Claims(extending.Method):
    name = "claims"

    def __init__(self, matrix):
        self.matrix = matrix

    def steps(self, task, sampler):
        yield extending.Step(1, 0.0, [extending.Solution(self.matrix)])
