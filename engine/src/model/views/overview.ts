export interface Overview {
  build: number;
}
