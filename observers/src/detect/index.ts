export { builderNamed, findBuilders } from "./builders.ts";
