/** Starts the key of a module that stays outside the bundle. No unit's key is absolute. */
export const EXTERNAL = "/external/";

/** What the runtime is told of a module. Empty lists are left out. */
export interface Row {
  /** The keys of the modules that run before it, in order. */
  after?: string[];
  /** Without a name, the namespace. */
  imports?: [local: string, key: string, name?: string][];
  /** Its namespace, where that is needed: each name with the module that exports it by name. */
  exports?: [name: string, key: string][];
  /** The targets of its `export *` whose names are known only once they have run. */
  stars?: string[];
  requires?: [specifier: string, key: string][];
  loads?: [specifier: string, key: string][];
  commonJs?: true;
  /** It takes CommonJS as Node does, whatever `__esModule` says. */
  likeNode?: true;
  /** `require` gives its default export. */
  isData?: true;
}

/**
 * Runs wrappers as esbuild's link would run their modules. It is never lowered, so it keeps to ES2015, and it walks
 * imports without recursion, since a chain of them may be thousands long.
 */
export const RUNTIME = `const __culprit = (() => {
  const records = new Map(), lazy = new Map();
  const outerRequire = typeof require === "undefined" ? undefined : require;
  const externalOf = (key) => key.startsWith("${EXTERNAL}") ? key.slice(${EXTERNAL.length}) : undefined;
  const getter = (object, name, get, enumerable) => Object.defineProperty(object, name, { get, enumerable });

  function copy(to, from, except) {
    if (Object(from) !== from) return to;
    for (const name of Object.getOwnPropertyNames(from))
      if (name !== except && !Object.prototype.hasOwnProperty.call(to, name))
        getter(to, name, () => from[name], Object.prototype.propertyIsEnumerable.call(from, name));
    return to;
  }
  function asNamespace(exports, likeNode) {
    const view = exports == null ? {} : Object.create(Object.getPrototypeOf(exports));
    if (likeNode || !exports || !exports.__esModule)
      Object.defineProperty(view, "default", { value: exports, enumerable: true });
    return copy(view, exports);
  }
  function namespaceOf(record) {
    if (!record.namespace) {
      record.namespace = {};
      for (const [name, key] of record.exports || [])
        getter(record.namespace, name, () => records.get(key).getters.get(name)(), true);
    }
    return record.namespace;
  }

  function requireFor(record) {
    return Object.assign((specifier) => {
      const key = new Map(record.requires).get(specifier);
      if (key === undefined || externalOf(key)) {
        if (outerRequire) return outerRequire(key ? externalOf(key) : specifier);
        throw new Error('Dynamic require of "' + specifier + '" is not supported');
      }
      const target = run(key);
      if (target.commonJs) return target.module.exports;
      if (target.isData) return namespaceOf(target).default;
      return copy(Object.defineProperty({}, "__esModule", { value: true }), namespaceOf(target));
    }, outerRequire);
  }
  function loadFor(record) {
    return (specifier) => {
      const key = new Map(record.loads).get(specifier);
      if (key === undefined || externalOf(key)) return import(key ? externalOf(key) : specifier);
      const [files, externals] = lazy.get(key) || [[], []];
      let ready = Promise.all(files.map((file) => import(file).then((part) => part.default(define))));
      for (const each of externals)
        ready = ready.then(() => import(externalOf(each))).then((namespace) => provide(each, namespace));
      return ready.then(() => {
        const target = run(key);
        if (!target.loaded) {
          const names = target.commonJs ? { default: target.module.exports } : namespaceOf(target);
          target.loaded = copy(Object.create(null, { [Symbol.toStringTag]: { value: "Module" } }), names);
        }
        return target.loaded;
      });
    };
  }

  // Gives each ES module below the root its exports, and then its imports, before any of them runs.
  function link(root) {
    const found = new Set([root]), opened = [];
    for (const record of found) {
      if (record.views || record.commonJs) continue;
      record.views = new Map();
      for (const key of record.after || []) found.add(records.get(key));
      if (!record.wrapper) continue;
      const imports = Object.create(null);
      record.body = record.wrapper.call(undefined, imports, requireFor(record), loadFor(record));
      record.getters = new Map(record.body.next().value);
      opened.push([record, imports]);
    }
    for (const [record, imports] of opened)
      for (const [local, key, name] of record.imports || []) {
        const target = records.get(key);
        const whole = target.commonJs ? () => record.views.get(key) : () => namespaceOf(target);
        const own = target.getters && target.getters.get(name);
        getter(imports, local, name === undefined ? whole : own || (() => whole()[name]), true);
      }
  }
  function runCommonJs(record) {
    if (record.module) return;
    const module = (record.module = { exports: {} });
    try {
      record.wrapper.call(module.exports, module.exports, module, requireFor(record), loadFor(record));
    } catch (error) {
      record.module = undefined;
      throw error;
    }
  }
  function run(key) {
    const root = records.get(key), stack = [];
    const enter = (record) => {
      if (record.failure) throw record.failure.error;
      if (record.commonJs) runCommonJs(record);
      else if (!record.started) stack.push({ record, done: 0, waits: false });
      record.started = true;
    };
    link(root);
    try {
      for (enter(root); stack.length > 0; ) {
        const frame = stack[stack.length - 1], record = frame.record;
        const next = (record.after || [])[frame.done], target = records.get(next);
        if (next === undefined) {
          if (record.body) record.body.next();
          stack.pop();
        } else if ((frame.waits = !frame.waits)) enter(target);
        else {
          if (target.commonJs) record.views.set(next, asNamespace(target.module.exports, record.likeNode));
          if (record.stars && record.stars.indexOf(next) >= 0)
            copy(namespaceOf(record), record.views.get(next) || namespaceOf(target), "default");
          frame.done++;
        }
      }
    } catch (error) {
      for (const frame of stack) frame.record.failure = { error };
      throw error;
    }
    return root;
  }

  function define(key, row, wrapper) {
    if (!records.has(key)) records.set(key, Object.assign(row, { wrapper }));
  }
  function provide(key, namespace, isData) {
    define(key, { namespace, isData });
  }
  function start(key, files, table) {
    for (const [target, parts, externals] of table) lazy.set(target, [parts.map((index) => files[index]), externals]);
    const record = run(key);
    return record.commonJs ? { default: record.module.exports } : namespaceOf(record);
  }
  return { define, provide, start };
})();
`;
