// Bundles the page with the built package, and serves it on loopback. The folder is then a complete static site.
import { context } from "esbuild";

const folder = import.meta.dirname;
const bundle = await context({
  entryPoints: [`${folder}/app.js`],
  outdir: `${folder}/dist`,
  bundle: true,
  format: "esm",
  minify: true,
});
await bundle.rebuild();
const { port } = await bundle.serve({ servedir: folder, host: "127.0.0.1" });
console.log(`The playground is at http://127.0.0.1:${port}/`);
