/** Imports a module. It has a file of its own so that a bundle for a Worker can do without `import()`. */
export function importModule(url: string): Promise<unknown> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ url);
}
