export { type Builder, builderNamed, type Builders, findBuilders } from "./builders.ts";
export type { Purpose } from "./invocations.ts";
