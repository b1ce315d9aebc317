import sys
import timeit

import numpy
from sklearn.covariance import LedoitWolf

returns = numpy.loadtxt(sys.argv[1], delimiter=",")
model = LedoitWolf()
seconds = min(timeit.repeat(lambda: model.fit(returns), number=1, repeat=10))
print(seconds, f"intensity {model.shrinkage_:.10f}")
