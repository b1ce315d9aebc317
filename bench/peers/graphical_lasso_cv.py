import sys
import time
import warnings

import numpy as np
from sklearn.covariance import GraphicalLassoCV

warnings.simplefilter("ignore")
x = np.loadtxt(sys.argv[1], delimiter=",")
x = (x - x.mean(0)) / x.std(0)
started = time.perf_counter()
fit = GraphicalLassoCV().fit(x)
print(time.perf_counter() - started, f"{np.count_nonzero(np.triu(fit.precision_, 1))} edges, λ {fit.alpha_:.3f}")
