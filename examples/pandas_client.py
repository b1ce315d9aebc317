"""Covaria from pandas: a DataFrame of prices in, a DataFrame of covariances out. Needs pandas and requests."""

import os
import uuid
from pathlib import Path

import pandas as pd
import requests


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
        """Stores a frame with one column an asset and dates as its index."""
        options = {"kind": kind, "header": 1, "decimal": "point", "valueColumn": "all"}
        return self.call("POST", "/v1/datasets", params=options, data=frame.to_csv().encode())

    def run(self, request: dict) -> dict:
        """Submits a job, waits until it ends, and returns its result."""
        job = self.call("POST", "/v1/jobs", json=request, headers={"Idempotency-Key": str(uuid.uuid4())})
        while job["status"] in ("queued", "running"):
            job = self.call("GET", f"/v1/jobs/{job['id']}", headers={"Prefer": "wait=30"})
        if job["status"] == "failed":
            raise CovariaError(job["error"])
        return self.call("GET", f"/v1/jobs/{job['id']}/result")


def main() -> None:
    covaria = Covaria(os.environ.get("COVARIA_URL", "http://127.0.0.1:3000"), os.environ.get("COVARIA_API_KEY", ""))
    prices = pd.read_csv(Path(__file__).with_name("simulated-prices.csv"), index_col="date", parse_dates=True)

    dataset = covaria.upload(prices, kind="prices")
    fit = covaria.run({"type": "fit", "data": {"datasetId": dataset["id"]}, "model": {"name": "auto"}})
    for warning in fit["warnings"]:
        print("Warning:", warning["message"])

    covariance = pd.DataFrame(fit["forecast"]["covariance"], index=fit["assets"], columns=fit["assets"])
    print(f"Covariance of the day after {fit['asOf']}, in squared percent:")
    print((1e4 * covariance).round(2).to_string())

    portfolio = covaria.call("POST", f"/v1/models/{fit['modelId']}/portfolio", json={"objective": "risk-parity"})
    print("Risk-parity weights:")
    print(pd.Series(portfolio["weights"], index=portfolio["assets"]).round(3).to_string())


if __name__ == "__main__":
    main()
