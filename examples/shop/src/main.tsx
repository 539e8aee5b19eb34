import { render } from "preact";
import { Shop } from "./components/Shop";
import "./shop.css";

render(<Shop />, document.getElementById("app")!);
