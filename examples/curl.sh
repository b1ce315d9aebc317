#!/usr/bin/env bash
# A walk through the API with curl and jq, on simulated prices. Start a service first, with `npm start`.
set -euo pipefail
cd "$(dirname "$0")"

api() {
  local path=$1
  shift
  curl --silent --show-error --fail-with-body ${COVARIA_API_KEY:+--oauth2-bearer "$COVARIA_API_KEY"} \
    "$@" "${COVARIA_URL:-http://127.0.0.1:3000}$path"
}

# Submits a job, waits until it ends, and prints its result.
run() {
  local job
  job=$(api /v1/jobs --data "$1")
  while [[ $(jq -r .status <<<"$job") =~ queued|running ]]; do
    job=$(api "/v1/jobs/$(jq -r .id <<<"$job")" --header 'Prefer: wait=30')
  done
  api "/v1/jobs/$(jq -r .id <<<"$job")/result"
}

echo '1. Upload prices. The notes say how the file was read.'
upload=$(api '/v1/datasets?kind=prices' --data-binary @simulated-prices.csv)
jq -c '{rows, firstDate, lastDate, notes, warnings}' <<<"$upload"
dataset=$(jq -r .id <<<"$upload")

echo '2. Fit DCC to three of the assets.'
fit=$(run '{
  "type": "fit",
  "data": {"datasetId": "'"$dataset"'", "assets": ["SIM_BANK", "SIM_OIL", "SIM_GROCER"]},
  "model": {"name": "dcc"}
}')
jq -c '{asOf, volatility: .forecast.volatility, converged: .diagnostics.converged}' <<<"$fit"
model=$(jq -r .modelId <<<"$fit")

echo '3. Give the model the next day’s returns. The forecast moves without a refit.'
tomorrow=$(jq -r '.asOf | strptime("%Y-%m-%d") | mktime + 86400 | strftime("%Y-%m-%d")' <<<"$fit")
api "/v1/models/$model/observations" --data '{"dates": ["'"$tomorrow"'"], "values": [[-0.04, -0.03, 0.002]]}' |
  jq -c '{version, asOf, volatility: .forecast.volatility}'

echo '4. The correlations over the next ten days, as CSV.'
api "/v1/models/$model/forecast?horizon=10&cumulative=true&matrix=correlation&format=csv"

echo '5. The long-only portfolio of least variance, and the risk of another.'
api "/v1/models/$model/portfolio" --data '{"objective": "min-variance", "longOnly": true}' |
  jq -c '{assets, weights, volatility}'
api "/v1/models/$model/risk" --data '{"weights": {"SIM_BANK": 0.6, "SIM_OIL": 0.4}, "level": 0.99}' |
  jq -c '{valueAtRisk, expectedShortfall}'

echo '6. Compare models on days that they have not seen.'
run '{
  "type": "backtest",
  "data": {"datasetId": "'"$dataset"'"},
  "models": [{"name": "dcc"}, {"name": "ewma"}, {"name": "ledoit-wolf"}],
  "window": 750,
  "refitEvery": 250
}' | jq -c '.models[] | {label: .label, logScore, inConfidenceSet}'

api "/v1/models/$model" --request DELETE
api "/v1/datasets/$dataset" --request DELETE
