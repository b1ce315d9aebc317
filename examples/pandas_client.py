"""A daily risk run from pandas: frames of prices in, a book's risk out. Needs pandas and requests."""

import os
import uuid
from pathlib import Path

import pandas as pd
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

    def call(self, method: str, path: str, **arguments) -> dict:
        response = self.session.request(method, self.url + path, timeout=120, **arguments)
        if response.headers.get("Content-Type", "").startswith("application/problem+json"):
            raise CovariaError(response.json())
        response.raise_for_status()
        return response.json()

    def upload(self, frame: pd.DataFrame, kind: str) -> dict:
        """Stores a frame with one column an asset and dates as its index. NaN is a missing value."""
        return self.call("POST", "/v1/datasets", params={"kind": kind, **FRAME}, data=frame.to_csv().encode())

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
        options = {"kind": kind, "missing": "allow", "onSuspect": "refuse", "form": "volatility", **FRAME}
        return self.call("POST", f"/v1/models/{model}/observations", params=options, data=frame.to_csv().encode())

    def risk(self, model: str, book: bytes, **options) -> dict:
        """The risk of a positions file, or of what a frame's to_csv() gives."""
        return self.call("POST", f"/v1/models/{model}/risk", params=options, files={"file": book})


def show_warnings(answer: dict) -> None:
    for warning in answer.get("warnings", []):
        print("Warning:", warning["message"])


def main() -> None:
    covaria = Covaria(os.environ.get("COVARIA_URL", "http://127.0.0.1:3000"), os.environ.get("COVARIA_API_KEY", ""))
    here = Path(__file__).parent
    history, today = (pd.read_csv(here / name, index_col="date", parse_dates=True) for name in ("history.csv", "today.csv"))

    # Once: fit the simulated history, gaps and all, under a name.
    dataset = covaria.upload(history, kind="prices")
    show_warnings(covaria.run({"type": "fit", "data": {"datasetId": dataset["id"]}, "alias": MODEL}))

    # Each day: prices in, risk out.
    show_warnings(covaria.update(MODEL, today, kind="prices"))
    risk = covaria.risk(MODEL, (here / "book.csv").read_bytes(), level=0.99)
    show_warnings(risk)
    print(f"99% value at risk as of {risk['asOf']}: {risk['valueAtRisk']:,.0f}")
    book = pd.DataFrame(risk["book"]["amounts"]).set_index("asset")
    book["value at risk"] = pd.Series(risk["valueAtRiskContributions"], index=risk["assets"])
    print(book.groupby("group").sum().round().to_string())

    forecast = covaria.call("GET", f"/v1/models/{MODEL}/forecast", params={"assets": list(book.index[:4])})
    show_warnings(forecast)
    covariance = pd.DataFrame(forecast["covariance"], index=forecast["assets"], columns=forecast["assets"])
    print("Tomorrow's covariance of four assets, in squared percent:")
    print((1e4 * covariance).round(2).to_string())


if __name__ == "__main__":
    main()
