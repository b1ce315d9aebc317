"""Solves each program of a JSON file with cvxpy and Clarabel, and prints a line "SECONDS MINIMUM" for it.

With "exact", the tolerances are tight. Otherwise they are the defaults, and the time is the best of five, set-up included.
"""
import json
import sys
import time

import cvxpy as cp
import numpy as np


def vector(values, absent):
    return np.array([absent if value is None else value for value in values], dtype=float)


def read(given):
    program = dict(given, lower=vector(given["lower"], -np.inf), upper=vector(given["upper"], np.inf))
    for key in ("benchmark", "means", "current", "costs", "loadings", "specific", "root"):
        if key in given:
            program[key] = np.array(given[key], dtype=float)
    program["limits"] = [dict(limit, of=limit["of"] if isinstance(limit["of"], str) else np.array(limit["of"])) for limit in given["limits"]]
    return program


def solve(program, settings):
    w = cp.Variable(len(program["means"]))
    active = w - program["benchmark"]
    # Daily variances are tiny, and the solver's tolerances are partly absolute.
    scale = program["scale"]
    if "root" in program:
        parts = [program["root"].T @ active]
    else:
        parts = [program["loadings"].T @ active, cp.multiply(np.sqrt(program["specific"]), active)]
    trades = cp.abs(w - program["current"])
    objective = -program["means"] @ w / scale
    if program["costs"].any():
        objective += program["costs"] @ trades / scale
    if program["riskAversion"] > 0:
        objective += sum(cp.sum_squares(np.sqrt(program["riskAversion"] / 2 / scale) * part) for part in parts)
    low, high = np.isfinite(program["lower"]), np.isfinite(program["upper"])
    rules = [w[low] >= program["lower"][low]] if low.any() else []
    if high.any():
        rules.append(w[high] <= program["upper"][high])
    for limit in program["limits"]:
        of, least, most = limit["of"], limit["min"], limit["max"]
        reach = 1 if isinstance(of, str) else np.abs(of).max() or 1
        value = (of / reach) @ w if not isinstance(of, str) else cp.norm1(w) if of == "gross" else cp.sum(trades)
        if least is not None and least == most:
            rules.append(value == most / reach)
            continue
        if least is not None:
            rules.append(value >= least / reach)
        if most is not None:
            rules.append(value <= most / reach)
    if "maxVolatility" in program:
        rules.append(cp.norm2(cp.hstack(parts) / program["maxVolatility"]) <= 1)
    return scale * cp.Problem(cp.Minimize(objective), rules).solve(solver=cp.CLARABEL, **settings)


exact = "exact" in sys.argv
settings = dict(tol_gap_abs=1e-12, tol_gap_rel=1e-12, tol_feas=1e-12) if exact else {}
with open(sys.argv[1]) as file:
    for program in map(read, json.load(file)):
        times = []
        for _ in range(1 if exact else 5):
            started = time.process_time()
            minimum = solve(program, settings)
            times.append(time.process_time() - started)
        print(min(times), minimum)
