// A browser's storage can be forbidden or full. What was to be kept then lasts for this page only.
export function tryStorage<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
