import { render } from "preact";
import { App } from "./app.tsx";
import { connect, editorChannel } from "./host.ts";
import "./styles/index.css";

render(<App host={connect(editorChannel())} />, document.getElementById("root") ?? document.body);
