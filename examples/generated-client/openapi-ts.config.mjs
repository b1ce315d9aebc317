// Hey API writes a client into ./covaria from the service's own document. The client checks each reply against it.
export default {
  input: `${process.env.COVARIA_URL ?? 'http://127.0.0.1:3000'}/openapi.json`,
  output: { path: 'covaria', module: { extension: '.js' } },
  plugins: ['@hey-api/client-fetch', 'zod', { name: '@hey-api/sdk', validator: { response: true } }],
};
