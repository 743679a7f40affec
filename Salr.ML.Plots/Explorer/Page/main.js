import { startCells } from "./cells.js";
import { startMap } from "./map.js";
import { startPopulation } from "./population.js";
import { startSummary } from "./summary.js";
import { startTree } from "./tree.js";

document.body.classList.add("started");
startSummary();
startPopulation();
startCells();
startTree();
startMap();
