#!/usr/bin/env bash
# Generates a C# client with NSwag into a copy of this folder, and runs RiskRun.cs. Needs npm and the .NET 9 SDK.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp "$here"/RiskRun.* "$work"
cd "$work"

npm install --silent --no-save --prefix . nswag@14.7.1
curl -fsS "${COVARIA_URL:-http://127.0.0.1:3000}/openapi.json" -o openapi.json
# Without the second line's options, an optional number that you do not set is sent as 0.
dotnet node_modules/nswag/bin/binaries/Net90/dotnet-nswag.dll openapi2csclient /input:openapi.json /output:Client.cs \
  /generateOptionalPropertiesAsNullable:true /generateDefaultValues:false \
  /namespace:Covaria /className:Client /generateOptionalParameters:true >/dev/null
dotnet run --disable-build-servers -- "$here/../simulated-prices.csv"
