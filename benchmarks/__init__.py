"""Speed beside other exact tools, and growth with size."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # idle BLAS threads would count as CPU time
