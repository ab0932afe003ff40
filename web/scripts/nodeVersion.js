/** Vite's range, which `engines` in package.json repeats. @param {string} version @returns {boolean} */
export function viteRunsOn(version) {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return (major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22;
}
