// Writes the client's types from the OpenAPI document.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import openapiTypes, { astToString } from 'openapi-typescript';
import { packageFile } from '../src/core/files.js';

// A field with a default may be left out of a request.
const types = await openapiTypes(pathToFileURL(packageFile('openapi/openapi.json')), { defaultNonNullable: false });
const heading = '// Generated from openapi/openapi.json by `npm run openapi`. Do not edit.\n';
// With this, a program that asks for no form can read `covariance` from an answer of either form without narrowing it.
const source = astToString(types).replace(/^( +)Compact\w*Forecast: \{$/gm, '$&\n$1    covariance: never;');
writeFileSync(packageFile('src/client/schema.generated.ts'), heading + source);
