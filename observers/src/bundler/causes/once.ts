import type { Build } from "../build.ts";

/** Works a thing out once for each build, however many modules ask. */
export function oncePerBuild<Value>(workOut: (build: Build) => Value): (build: Build) => Value {
  const known = new WeakMap<Build, Value>();
  return (build) => {
    if (!known.has(build)) known.set(build, workOut(build));
    return known.get(build) as Value;
  };
}
