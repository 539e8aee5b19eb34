import { render } from "preact";
import { App } from "./app.tsx";
import { connect, editorChannel } from "./host.ts";
import "./styles/index.css";

const root = document.getElementById("root");
if (root) render(<App host={connect(editorChannel())} />, root);
