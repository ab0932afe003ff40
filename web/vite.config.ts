import { readFileSync } from "node:fs";
import { defineConfig, type Plugin, type UserConfig } from "vite";

const server = process.env.DTA_SERVER ?? "http://localhost:5080";

const license = { fileName: "licenses.txt" };

/** Vite lists the licences of bundled code only, and the typeface's must go with it too. */
const fontLicense: Plugin = {
  name: "font-license",
  generateBundle() {
    const source = readFileSync("node_modules/@fontsource-variable/inter/LICENSE");
    this.emitFile({ type: "asset", fileName: "font-license.txt", source });
  },
};

/** One script and one style sheet with the font inside, which the library pastes into every report.html. */
const report: UserConfig = {
  publicDir: false,
  plugins: [fontLicense],
  build: {
    outDir: "dist/report",
    reportCompressedSize: false,
    license,
    lib: {
      entry: "src/report/main.tsx",
      name: "report",
      formats: ["iife"],
      fileName: () => "report.js",
      cssFileName: "report",
    },
  },
};

const client: UserConfig = {
  plugins: [fontLicense],
  build: {
    outDir: "dist/client",
    reportCompressedSize: false,
    // The content security policy allows no data: fonts and no inline scripts.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    license,
  },
  server: { proxy: { "/api": server, "/hubs": { target: server, ws: true } } },
};

export default defineConfig(({ mode }) => (mode === "report" ? report : client));
