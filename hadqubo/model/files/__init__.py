"""Model files for other solvers, and the samples that those solvers return."""

from hadqubo.model.files.reading import read_model
from hadqubo.model.files.record import StoredModel
from hadqubo.model.files.samples import read_samples, read_samples_by_bit_order
from hadqubo.model.files.writing import model_kind, write_model

__all__ = [
    "StoredModel",
    "model_kind",
    "read_model",
    "read_samples",
    "read_samples_by_bit_order",
    "write_model",
]
