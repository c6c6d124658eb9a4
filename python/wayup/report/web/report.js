// A report shows one result, with no server. A click on a face shows the options that name it.

import { byId, make } from "./dom.js";
import { ResultView } from "./result.js";

const report = new ResultView();
report.faceMenu = (/** @type {import("./faces.js").Wish[]} */ wishes) =>
  wishes.map(({ label, option: [name, value] }) =>
    make("p", { className: "flag" }, `${label}: `, make("code", {}, `--${name} ${value}`))
  );
report.show(JSON.parse(byId("document", HTMLElement).textContent ?? ""));
