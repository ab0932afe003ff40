import { defineConfig, type UserConfig } from "vite";

const server = process.env.DTA_SERVER ?? "http://localhost:5080";

/** One script and one style sheet with the font inside, which the library pastes into every report.html. */
const report: UserConfig = {
  publicDir: false,
  build: {
    outDir: "dist/report",
    reportCompressedSize: false,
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
  build: {
    outDir: "dist/client",
    reportCompressedSize: false,
    // The content security policy allows no data: fonts and no inline scripts.
    assetsInlineLimit: 0,
    modulePreload: { polyfill: false },
    license: { fileName: "licenses.txt" },
  },
  server: { proxy: { "/api": server, "/hubs": { target: server, ws: true } } },
};

export default defineConfig(({ mode }) => (mode === "report" ? report : client));
