import { startColumns } from "./columns.js";
import { startFilterBar } from "./filter.js";
import { startForms } from "./forms.js";
import { startHistory } from "./history.js";
import { startInspector } from "./inspector.js";
import { startNodes } from "./nodes.js";
import { startPanes } from "./panes.js";
import { startTables } from "./tables.js";
import { startUpload } from "./upload.js";
import { startWorkbench } from "./workbench.js";

startForms();
startUpload();
startNodes();
startTables();
startPanes();
startFilterBar();
<<<<<<< HEAD
startColumns();
=======
startHistory();
>>>>>>> 495e998 (Keep a history of the flows of all captures)
startInspector();
startWorkbench();
