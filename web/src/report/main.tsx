import "../shared/styles";
import { render } from "preact";
import { restoreTheme } from "../shared/theme";
import { Report } from "./Report";

restoreTheme();
const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
render(<Report data={data} />, document.getElementById("report") ?? document.body);
