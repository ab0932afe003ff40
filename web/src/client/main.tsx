import "../shared/styles";
import "./app/shell.css";
import "./app/forms.css";
import "./app/pages.css";
import "./permits/permits.css";
import { render } from "preact";
import { restoreTheme } from "../shared/theme";
import { followOtherTabs } from "./api/tabs";
import { App } from "./app/App";

restoreTheme();
followOtherTabs();
// Browsers offer this over HTTPS and on localhost only. Elsewhere a permit is saved as a picture.
if (import.meta.env.PROD) navigator.serviceWorker?.register("/offline.js").catch(() => {});
render(<App />, document.getElementById("app") ?? document.body);
