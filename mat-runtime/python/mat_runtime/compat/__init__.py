"""A drop-in for the MAT-file functions of `scipy.io`, which also reads version 7.3 and objects.

Change `from scipy.io import loadmat` to `from mat_runtime.compat import loadmat`, or
`import scipy.io as sio` to `import mat_runtime.compat as sio`.
"""

import sys

from .._scipy_like import MatlabFunction, MatlabObject, MatlabOpaque, mat_struct
from ._exceptions import MatReadError, MatReadWarning, MatWriteError, MatWriteWarning
from ._reading import loadmat, matfile_version, varmats_from_mat, whosmat
from ._writing import savemat

# Programs reach the classes as `scipy.io.matlab.mat_struct`.
matlab = sys.modules[f"{__name__}.matlab"] = sys.modules[__name__]

__all__ = [
    "MatReadError",
    "MatReadWarning",
    "MatWriteError",
    "MatWriteWarning",
    "MatlabFunction",
    "MatlabObject",
    "MatlabOpaque",
    "loadmat",
    "mat_struct",
    "matfile_version",
    "savemat",
    "varmats_from_mat",
    "whosmat",
]
