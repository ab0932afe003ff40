import "../shared/styles";
import "./app/shell.css";
import "./app/forms.css";
import "./app/pages.css";
import { render } from "preact";
import { restoreTheme } from "../shared/theme";
import { followOtherTabs } from "./api/tabs";
import { App } from "./app/App";

restoreTheme();
followOtherTabs();
render(<App />, document.getElementById("app") ?? document.body);
