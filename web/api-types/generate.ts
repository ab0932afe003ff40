import openapiTS, { astToString, type OpenAPI3 } from "openapi-typescript";

const header = "// Generated from the service's OpenAPI document by `npm run api-types`. Do not edit.\n";

/** TypeScript for the named schemas, and for those that they refer to. */
export async function typesOf(document: OpenAPI3, names: Iterable<string>): Promise<string> {
  const all = document.components?.schemas ?? {};
  const wanted = new Set(names);
  for (const name of wanted) {
    if (!all[name]) throw new Error(`The service has no schema ${name}.`);
    for (const [, other = ""] of JSON.stringify(all[name]).matchAll(/#\/components\/schemas\/(\w+)/g))
      wanted.add(other);
  }
  const schemas = Object.fromEntries(Object.entries(all).filter(([name]) => wanted.has(name)));
  const nodes = await openapiTS({ ...document, paths: {}, components: { schemas } });
  return header + astToString(nodes, { formatOptions: { removeComments: true } });
}
