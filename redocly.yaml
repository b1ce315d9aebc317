# REDOCLY_SUPPRESS_UPDATE_NOTICE=true npx redocly lint
telemetry: off
plugins:
  - scripts/openapi-rules.js
extends:
  - recommended-strict
  - clients/all
apis:
  covaria:
    root: openapi/openapi.json
