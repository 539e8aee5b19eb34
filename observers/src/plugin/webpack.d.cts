/** Records why each build rebuilt what it did, in `.culprit/history` of the folder that the build runs in. */
export declare class CulpritPlugin {
  apply(compiler: object): void;
}
