"""Some eigenvalues or singular values of a large matrix, with none silently missed.

``eigsh``, ``eigs`` and ``svds`` take the place of SciPy's. ``solve``, ``polynomial`` and ``svd``
take all of the library's options and give a ``Result``. ``Solver`` is the loop of requests itself.
"""

from ._calls import polynomial, solve, svd
from ._eigs import eigs, eigsh
from ._errors import BadProblem, NotConverged, UnsureWarning
from ._library import Job, Remark, core
from ._loop import Progress, Request, Solver
from ._result import Result
from ._svds import svds

__version__: str = core.ritz_version().decode()
__all__ = ["BadProblem", "Job", "NotConverged", "Progress", "Remark", "Request", "Result", "Solver",
           "UnsureWarning", "eigs", "eigsh", "polynomial", "solve", "svd", "svds"]
