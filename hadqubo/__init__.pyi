from . import bench as bench
from . import extending as extending
from . import modeling as modeling
from .build.assemble import build as build
from .common.errors import HadquboError as HadquboError
from .common.errors import InputError as InputError
from .common.errors import RemoteError as RemoteError
from .common.errors import UndecidedError as UndecidedError
from .formulations.registry import formulate as formulate
from .formulations.registry import model_size as model_size
from .matrix.check import is_hadamard as is_hadamard
from .matrix.equivalence import are_equivalent as are_equivalent
from .matrix.equivalence import classify as classify
from .matrix.operations import normalize as normalize
from .matrix.operations import seminormalize as seminormalize
from .matrix.reading import read_matrices as read_matrices
from .matrix.writing import write_matrices as write_matrices
from .model.problem import Problem as Problem
from .samplers.pair_exchange import PairExchangeSampler as PairExchangeSampler
from .samplers.tabu import TabuSampler as TabuSampler
from .search.complete import complete as complete
from .search.result import Interrupted as Interrupted
from .search.result import Result as Result
from .search.running.remote import resume as resume
from .search.solve import solve as solve
from .search.structures import structures as structures

__version__: str
