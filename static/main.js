import { startColumns } from "./columns.js";
import { maybe } from "./dom.js";
import { startFilterBar } from "./filter.js";
import { startForms } from "./forms.js";
import { startHistory } from "./history.js";
import { startInspector } from "./inspector.js";
import { startNodes } from "./nodes.js";
import { startPanes } from "./panes.js";
import { startProbes } from "./probes.js";
import { startShare } from "./share.js";
import { startTables } from "./tables.js";
import { startUpload } from "./upload.js";
import { startWorkbench } from "./workbench.js";

startForms();
startUpload();
startNodes();
startProbes();
startShare();
startTables();
startPanes();
startFilterBar();
startColumns();
startHistory();
startInspector();
startWorkbench();

// On a phone the tabs scroll sideways, and the current one may lie beyond the edge.
const tab = maybe('[data-tab][aria-current="page"]');
tab?.parentElement?.scrollTo({ left: tab.offsetLeft - innerWidth / 2 });
