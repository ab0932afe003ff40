import "./theme.css";
import "./layout.css";
import "./controls.css";
