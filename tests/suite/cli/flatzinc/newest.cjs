// Compiles models with the WebAssembly build of MiniZinc in the npm package `minizinc`, for ternsat's solver library.
//
//   node newest.cjs PACKAGE SOLVERS MODEL.mzn...
//
// SOLVERS is where `ternsat minizinc install` has written. Each model's FlatZinc goes to MODEL.fzn, and warnings and
// errors go to standard error. Under Node the package's own interface would call a native MiniZinc, so this plays the
// browser to its web worker.

const fs = require("node:fs");
const path = require("node:path");

// The last warns of a predicate whose parameters have other names than in the standard library.
const FLAGS = ["-c", "--solver", "./ternsat.msc", "--output-mode", "dzn", "--warn-non-authoritative-names"];

const [home, solvers, ...models] = process.argv.slice(2);

/** A function that sends the worker a message, and returns its next message of a given type. */
async function startWorker() {
  const folder = path.resolve(home, "dist");
  const script = path.join(folder, "minizinc-worker.js");
  let listener;
  let answer;
  const scope = {
    require,
    __dirname: folder,
    __filename: script,
    addEventListener: (_, added) => (listener = added),
    postMessage: (message) => answer(message),
  };
  new Function(...Object.keys(scope), fs.readFileSync(script, "utf8"))(...Object.values(scope));
  const ask = (type, data) =>
    new Promise((resolve) => {
      answer = (message) => message.type === type && resolve(message);
      listener({ data });
    });
  await ask("ready", { wasmURL: path.join(folder, "minizinc.wasm"), dataURL: path.join(folder, "minizinc.data") });
  return ask;
}

async function main() {
  const read = (name) => fs.readFileSync(path.join(solvers, name), "utf8");
  const files = { "ternsat.msc": read("ternsat.msc") };
  const library = JSON.parse(files["ternsat.msc"]).mznlib;
  for (const name of fs.readdirSync(path.join(solvers, library))) {
    files[path.posix.join(library, name)] = read(path.join(library, name));
  }
  const ask = await startWorker();
  for (const model of models) {
    const ended = await ask("exit", {
      args: [...FLAGS, "--fzn", "model.fzn", "model.mzn"],
      files: { ...files, "model.mzn": fs.readFileSync(model, "utf8") },
      outputFiles: ["model.fzn"],
    });
    if (ended.code !== 0 || ended.stderr) {
      fs.writeSync(2, `${model}: ${ended.stderr ?? ended.message}\n`);
    }
    if (ended.code !== 0) {
      process.exit(1);
    }
    fs.writeFileSync(model.replace(/mzn$/, "fzn"), ended.outputFiles["model.fzn"]);
  }
  process.exit(0);
}

main();
