// Builds one bundle, `report` or `client`, and first installs the packages if the lock file has changed.
// MSBuild may run this from several projects at once, so all work happens under a lock.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { viteRunsOn } from "./nodeVersion.js";

const lockPath = "dist/build.lock";

/** @param {string} path @returns {string} */
function readOrEmpty(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** @param {number} pid @returns {boolean} */
function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "EPERM";
  }
}

/** The lock holds its owner's process id, so that a killed build does not block the next. @returns {Promise<void>} */
async function lock() {
  const claim = `${lockPath}.${process.pid}`;
  writeFileSync(claim, String(process.pid));
  process.on("exit", () => rmSync(claim, { force: true }));
  for (;;) {
    try {
      linkSync(claim, lockPath);
      process.on("exit", () => rmSync(lockPath, { force: true }));
      return;
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
      const owner = Number(readOrEmpty(lockPath));
      if (owner > 0 && !isRunning(owner)) rmSync(lockPath, { force: true });
      await sleep(200);
    }
  }
}

/** @returns {void} */
function install() {
  const stamp = "node_modules/.installed";
  const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
  if (readOrEmpty(stamp) === wanted) return;
  const npm = spawnSync("npm ci --include=dev --ignore-scripts --prefer-offline", { shell: true, stdio: "inherit" });
  if (npm.status !== 0) fail("`npm ci` failed in web/. The first build needs npm and access to the npm registry.");
  writeFileSync(stamp, wanted);
}

/** Prints in the form that MSBuild shows as an error. @param {string} message @returns {never} */
function fail(message) {
  console.error(`web : error DTAWEB: ${message}`);
  process.exit(1);
}

const bundle = process.argv[2];
if (bundle !== "report" && bundle !== "client") fail("Usage: node scripts/build.js report|client");
if (!viteRunsOn(process.versions.node)) {
  fail(`Node.js 22.12 or later is needed, or a version 20 from 20.19; this is ${process.version}.`);
}

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
mkdirSync("dist", { recursive: true });
const stamp = `dist/${bundle}.stamp`;
const stampBefore = readOrEmpty(stamp);
await lock();
// A stamp that changed during the wait means that another project has just built this bundle.
if (readOrEmpty(stamp) === stampBefore || !existsSync(`dist/${bundle}`)) {
  install();
  const { build } = await import("vite");
  await build({ mode: bundle === "report" ? "report" : "production", logLevel: "warn" });
  writeFileSync(stamp, new Date().toISOString());
}
