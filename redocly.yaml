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
rules:
  # clients/plain-statuses asks for a default response instead.
  operation-4xx-response: off
  # The outline of a union is a oneOf of one member.
  no-illogical-composition-keywords: off
