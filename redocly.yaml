# REDOCLY_SUPPRESS_UPDATE_NOTICE=true npx redocly lint
telemetry: off
extends:
  - recommended-strict
apis:
  covaria:
    root: openapi/openapi.json
