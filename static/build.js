// Builds static/dist/, which the server serves, from static/js/, sw.js and css/app.css.
// With --check it writes nothing, and fails if static/dist/ is not what a build would write.
//
// main.js and all that it imports become one file, since every page needs them. Each other module
// in js/ stays a file of its own, which is loaded on demand and reaches main.js through shared.js.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild";

const STATIC = dirname(fileURLToPath(import.meta.url));
const DIST = join(STATIC, "dist");

/** @satisfies {esbuild.BuildOptions} */
const OPTIONS = {
  absWorkingDir: STATIC,
  outbase: ".",
  outdir: DIST,
  bundle: true,
  minify: true,
  format: "esm",
  // The oldest browsers that docs/crews.md promises. tsconfig.json limits the library to match.
  target: ["chrome91", "ios15.4", "firefox98"],
  charset: "utf8",
  // The tests that imitate an upgrade find this line, and put their own code after it.
  banner: { js: "// Built by `make assets`." },
  // The settings for type checking must not change the output.
  tsconfigRaw: {},
  metafile: true,
  write: false,
  logLevel: "warning",
};

/**
 * Leaves imports of on-demand modules and of vendored libraries for the browser to fetch.
 * The exception is idb, which is small, needed by every page, and not minified by its makers.
 * @type {esbuild.Plugin}
 */
const mainImports = {
  name: "main-imports",
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, path }) => {
      const vendored = path.startsWith("../vendor/") && path !== "../vendor/idb.js";
      return kind === "dynamic-import" || vendored ? { path, external: true } : undefined;
    });
  },
};

/**
 * Leaves all of an on-demand module's imports for the browser to fetch, and points shared.js at
 * main.js. A second copy of a module that is inside main.js would have a second outbox.
 * @param {string[]} inMain The file names of the modules that are inside main.js.
 * @returns {esbuild.Plugin}
 */
const onDemandImports = (inMain) => ({
  name: "on-demand-imports",
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind === "entry-point") return undefined;
      if (path === "./shared.js") return { path: "./main.js", external: true };
      if (!existsSync(join(resolveDir, path))) return { errors: [{ text: `There is no ${path}` }] };
      if (!inMain.includes(basename(path))) return { path, external: true };
      return { errors: [{ text: `${path} is built into main.js. Import it from ./shared.js.` }] };
    });
  },
});

/** @returns {Promise<Map<string, string>>} The text of each built file, by its absolute path. */
async function buildInMemory() {
  const main = await esbuild.build({
    ...OPTIONS,
    entryPoints: ["js/main.js"],
    plugins: [mainImports],
  });
  const inMain = Object.keys(main.metafile.inputs).map((path) => basename(path));
  const onDemand = await esbuild.build({
    ...OPTIONS,
    entryPoints: readdirSync(join(STATIC, "js"))
      .filter((name) => name.endsWith(".js") && !inMain.includes(name))
      .map((name) => `js/${name}`),
    plugins: [onDemandImports(inMain)],
  });
  // The service worker is registered as a classic script, not as a module.
  const worker = await esbuild.build({ ...OPTIONS, entryPoints: ["sw.js"], format: "iife" });
  const styles = await esbuild.build({ ...OPTIONS, entryPoints: ["css/app.css"], bundle: false });
  const files = [main, onDemand, worker, styles].flatMap((result) => result.outputFiles);
  return new Map(files.map((file) => [file.path, file.text]));
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
function filesUnder(folder) {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.name.startsWith("."))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(path) : [path];
    });
}

/**
 * @param {Map<string, string>} built
 * @returns {{problem: string, path: string}[]}
 */
function differencesFromDisk(built) {
  const paths = [...new Set([...built.keys(), ...filesUnder(DIST)])].sort();
  return paths.flatMap((path) => {
    if (!built.has(path)) return [{ problem: "extra", path }];
    if (!existsSync(path)) return [{ problem: "missing", path }];
    return readFileSync(path, "utf8") === built.get(path) ? [] : [{ problem: "stale", path }];
  });
}

/** The vendored libraries are served as they are, so they must need no lowering for our floor. */
function tooNewLibraries() {
  return filesUnder(join(STATIC, "vendor")).filter((path) => {
    if (!path.endsWith(".js")) return false;
    const source = readFileSync(path, "utf8");
    const [asIs, lowered] = ["esnext", OPTIONS.target].map(
      (target) => esbuild.transformSync(source, { target }).code,
    );
    return asIs !== lowered;
  });
}

for (const path of tooNewLibraries()) {
  console.error(`${relative(STATIC, path)} uses syntax that the oldest browsers lack.`);
  process.exitCode = 1;
}

const built = await buildInMemory().catch((error) => {
  // esbuild has already printed its own errors, each with its file and line.
  if (!error.errors) throw error;
  return process.exit(1);
});
const differences = differencesFromDisk(built);

if (!process.argv.includes("--check")) {
  for (const { path } of differences) {
    const text = built.get(path);
    mkdirSync(dirname(path), { recursive: true });
    if (text === undefined) rmSync(path);
    else writeFileSync(path, text);
  }
} else if (differences.length) {
  for (const { problem, path } of differences) {
    console.error(`${problem}: ${relative(dirname(STATIC), path)}`);
  }
  console.error("The built files do not match their sources. Run `make assets`, and commit them.");
  process.exitCode = 1;
}
