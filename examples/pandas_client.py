"""A daily run from pandas: prices in, a book's risk out, and a portfolio from cvxpy on the model's factors.

Needs pandas, pyarrow, requests and cvxpy.
"""

import gzip
import json
import os
import uuid
from pathlib import Path

import pandas as pd
import pyarrow as pa
import requests

MODEL = "pandas-example"
# How DataFrame.to_csv writes, so that nothing need be detected.
FRAME = {"header": 1, "decimal": "point", "valueColumn": "all"}


class CovariaError(Exception):
    """A problem that the service reported. Its `code` is stable."""

    def __init__(self, problem: dict):
        super().__init__(problem["detail"])
        self.code = problem["code"]


class Covaria:
    def __init__(self, url: str, api_key: str = ""):
        self.url = url.rstrip("/")
        self.session = requests.Session()
        if api_key:
            self.session.headers["Authorization"] = f"Bearer {api_key}"

    def send(self, method: str, path: str, **arguments) -> requests.Response:
        """Large JSON comes in gzip, which requests asks for and unpacks."""
        response = self.session.request(method, self.url + path, timeout=120, **arguments)
        if response.headers.get("Content-Type", "").startswith("application/problem+json"):
            raise CovariaError(response.json())
        response.raise_for_status()
        return response

    def call(self, method: str, path: str, **arguments) -> dict:
        return self.send(method, path, **arguments).json()

    def post_frame(self, path: str, frame: pd.DataFrame, **options) -> dict:
        """Sends a frame with one column an asset and dates as its index. NaN is a missing value."""
        packed = gzip.compress(frame.to_csv().encode(), compresslevel=1)
        return self.call("POST", path, params={**options, **FRAME}, data=packed, headers={"Content-Encoding": "gzip"})

    def frame(self, path: str, **options) -> pd.DataFrame:
        """A forecast, a path, returns or a backtest's series. `attrs` holds the rest of the answer, such as warnings."""
        # One read: `content` would gather a large body in pieces of 10 kB.
        with self.send("GET", path, params={**options, "format": "arrow"}, stream=True) as response:
            table = pa.ipc.open_file(response.raw.read(decode_content=True)).read_all()
        labels = pd.Index(table.column(0).to_pylist(), name=table.field(0).name)
        frame = table.remove_column(0).to_pandas()
        frame.index = labels
        frame.attrs = json.loads(table.schema.metadata[b"covaria"])
        return frame

    def upload(self, frame: pd.DataFrame, kind: str) -> dict:
        return self.post_frame("/v1/datasets", frame, kind=kind)

    def run(self, request: dict) -> dict:
        """Submits a job, waits until it ends, and returns its result."""
        job = self.call("POST", "/v1/jobs", json=request, headers={"Idempotency-Key": str(uuid.uuid4())})
        while job["status"] in ("queued", "running"):
            job = self.call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=30"})
        if job["status"] == "failed":
            raise CovariaError(job["error"])
        return self.call("GET", f"/v1/jobs/{job['id']}/result")

    def update(self, model: str, frame: pd.DataFrame, kind: str) -> dict:
        """Gives a model the rows that it has not had. A row that looks wrong is refused, and nothing changes."""
        path = f"/v1/models/{model}/observations"
        return self.post_frame(path, frame, kind=kind, missing="allow", onSuspect="refuse", form="volatility")

    def risk(self, model: str, book: bytes, **options) -> dict:
        """The risk of a positions file, or of what a frame's to_csv() gives."""
        return self.call("POST", f"/v1/models/{model}/risk", params=options, files={"file": book})


def least_variance(factors: pd.DataFrame, most: float) -> pd.Series:
    """Long-only weights of at most `most` each, from a forecast in the form `factor`.

    w'Σw = |L'w|² + Σ dᵢwᵢ², so the solver never sees a matrix of assets × assets.
    """
    import cvxpy as cp

    # Solvers work best on numbers near 1.
    scale = factors["volatility"].mean()
    loadings = factors.filter(like="factor ").to_numpy() / scale
    specific = factors["specificVariance"].to_numpy() ** 0.5 / scale
    weights = cp.Variable(len(factors))
    variance = cp.sum_squares(loadings.T @ weights) + cp.sum_squares(cp.multiply(specific, weights))
    problem = cp.Problem(cp.Minimize(variance), [cp.sum(weights) == 1, weights >= 0, weights <= most])
    problem.solve(solver=cp.CLARABEL)
    if problem.status != cp.OPTIMAL:
        raise RuntimeError(f"The solver ended as {problem.status}.")
    return pd.Series(weights.value, index=factors.index)


def show_warnings(answer: dict) -> None:
    for warning in answer.get("warnings", []):
        print("Warning:", warning["message"])


def main() -> None:
    covaria = Covaria(os.environ.get("COVARIA_URL", "http://127.0.0.1:3000"), os.environ.get("COVARIA_API_KEY", ""))
    here = Path(__file__).parent
    history, today = (pd.read_csv(here / name, index_col="date", parse_dates=True) for name in ("history.csv", "today.csv"))

    # Once: fit the simulated history, gaps and all, under a name.
    dataset = covaria.upload(history, kind="prices")
    # The default model holds factors only beyond 300 assets, and this one at any width.
    fit = {"type": "fit", "data": {"datasetId": dataset["id"]}, "model": {"name": "dynamic-factor"}, "alias": MODEL}
    show_warnings(covaria.run({**fit, "form": "volatility"}))

    # Each day: prices in, risk out.
    show_warnings(covaria.update(MODEL, today, kind="prices"))
    risk = covaria.risk(MODEL, (here / "book.csv").read_bytes(), level=0.99)
    show_warnings(risk)
    print(f"99% value at risk as of {risk['asOf']}: {risk['valueAtRisk']:,.0f}")
    book = pd.DataFrame(risk["book"]["amounts"]).set_index("asset")
    book["value at risk"] = pd.Series(risk["valueAtRiskContributions"], index=risk["assets"])
    print(book.groupby("group").sum().round().to_string())

    forecast = f"/v1/models/{MODEL}/forecast"
    covariance = covaria.frame(forecast)
    show_warnings(covariance.attrs)
    print("Tomorrow's covariance of four assets, in squared percent:")
    print((1e4 * covariance.iloc[:4, :4]).round(2).to_string())

    # Your own optimiser on the factors. The service's gives the same where both apply.
    weights = least_variance(covaria.frame(forecast, form="factor"), most=0.2)
    volatility = (weights @ covariance @ weights) ** 0.5
    served = covaria.call("POST", f"/v1/models/{MODEL}/portfolio", json={"longOnly": True, "maxWeight": 0.2})
    print(f"The least daily volatility is {volatility:.4%} by cvxpy, and {served['volatility']:.4%} by the service.")
    assert abs(volatility / served["volatility"] - 1) < 1e-4


if __name__ == "__main__":
    main()
