import type { Permit } from "../api/types";
import { qrPath } from "./QrCode";
import { checkAddress, inGroups, roadsOf, validity } from "./words";

const pixelsPerModule = 16;
const lineHeight = 52;

/** Downloads the permit as a picture, which needs neither a signal nor a browser that keeps pages. */
export function savePicture(permit: Permit): void {
  const { size, path } = qrPath(checkAddress(permit.code));
  const side = size * pixelsPerModule;
  const lines = [inGroups(permit.code), roadsOf(permit), validity(permit)];
  const canvas = Object.assign(document.createElement("canvas"), {
    width: side,
    height: side + (lines.length + 0.5) * lineHeight,
  });
  const pen = canvas.getContext("2d");
  if (!pen) return;
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  Object.assign(pen, { fillStyle: "#000", font: "600 32px Inter, sans-serif", textAlign: "center" });
  for (const [index, line] of lines.entries()) {
    pen.fillText(line, side / 2, side + (index + 0.5) * lineHeight, side - lineHeight);
  }
  pen.scale(pixelsPerModule, pixelsPerModule);
  pen.fill(new Path2D(path));
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: "permit.png" }).click();
}
