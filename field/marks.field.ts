import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { still } from "../tests/support/decode.ts";
import { faultsOf, judgedSteps } from "../tests/support/marks.ts";
import { project } from "../tests/support/project.ts";
import { freePort } from "../tests/support/servers.ts";
import { click, key } from "../tests/support/steps.ts";
import { django } from "./applications/django.ts";
import { gitea } from "./applications/gitea.ts";
import { jupyterlab } from "./applications/jupyterlab.ts";
import { nodeRed } from "./applications/node-red.ts";
import { keepPictures } from "./keep.ts";
import { prepared } from "./servers.ts";

const goto = (url) => ({ type: "goto", url });
const [number, arrow, spotlight] = ["number", "arrow", "spotlight"].map((style) => ({ style }));
const view = (steps, marks, crop = {}) => ({ steps, marks, crop });

/** Each application's flow is played first. Each view then has steps of its own, marks, and perhaps a crop. */
const VIEWS = {
  django: [
    view(
      [],
      [
        ["#content .addlink", "Add a ship", number],
        ["select[name=action]", "Act on several", number],
        ["#action-toggle", "Choose all", number],
      ],
    ),
    view(
      [],
      [
        ["#header", "Header", number],
        ["#nav-sidebar", "Models", number],
        ["#content", "List", number],
        ["#logout-form button", "Sign out", number],
      ],
    ),
    view(
      [goto("/admin/harbour/ship/1/change/")],
      [
        ["#id_name", "Its name", number],
        ["#id_rig", "Its rig", number],
        ["#id_in_port", "Whether it is home", number],
      ],
    ),
    view(
      [],
      [
        ["[name=_save]", "Back to the list"],
        ["[name=_addanother]", "A blank form"],
        ["[name=_continue]", "Stay here"],
        [".deletelink", "Asks first"],
      ],
    ),
    view(
      [goto("/admin/auth/user/")],
      [
        ["#searchbar", "Name or email", arrow],
        ["#changelist-filter", "Filters"],
      ],
    ),
    view(
      [goto("/admin/auth/user/1/change/")],
      [
        ["#id_is_active", "Untick to lock out", number],
        ["#id_is_staff", "Lets them sign in", number],
        ["#id_is_superuser", "All rights", number],
      ],
    ),
    view([], [["#id_is_staff", "Lets them sign in"]], { selector: ".field-is_staff" }),
    view(
      [],
      [
        ["#id_first_name", "Given name", number],
        ["#id_email", "For resets", number],
      ],
      { selector: [".field-first_name", ".field-email"], padding: 8 },
    ),
    view([click("#calendarlink1")], [["#id_date_joined_0", "Or type it"]], {
      selector: ".field-date_joined",
      padding: 8,
    }),
    view(
      [goto("/admin/")],
      [
        [".model-ship .addlink", "New ship", spotlight],
        ["#recent-actions-module", "What you did", spotlight],
      ],
    ),
  ],
  gitea: [
    view(
      [],
      [
        ["#status-button", "Done with it?", number],
        ["#comment-button", "Send", number],
      ],
    ),
    view(
      [],
      [
        [".issue-content-right", "Details"],
        ["#issue-title-edit-show", "Rename", arrow],
      ],
    ),
    view(
      [goto("/ada/harbour/issues")],
      [
        ["a:text('New Issue')", "Report one", number],
        ["input[name=q]", "Search", number],
        [".issue-checkbox-all", "Choose all", number],
      ],
    ),
    view(
      [goto("/repo/create")],
      [
        ["#repo_name", "Short is best", number],
        ["input[name=private]", "Only you", number],
        ["#description", "Optional", number],
      ],
    ),
    view([], [["input[name=private]", "Only you can see it"]], { selector: ".field:has(input[name=private])" }),
    view(
      [goto("/user/settings")],
      [
        [".flex-container-nav", "Sections", number],
        ["#full_name", "Shown to others", number],
      ],
    ),
    view([], [["#username", "Changes every address", arrow]], {
      selector: [".field:has(#username)", ".field:has(#full_name)"],
      padding: 12,
    }),
    view(
      [goto("/")],
      [
        ["#navbar a[href='/issues']", "Yours", number],
        ["#navbar a[href='/pulls']", "To review", number],
        ["#navbar a[href='/milestones']", "Due", number],
        ["#navbar a[href^='/explore']", "All", number],
      ],
    ),
    view([goto("/ada/harbour/settings")], [["input[name=repo_name]", "Old links still work", spotlight]]),
    view([goto("/ada/harbour/labels")], [[".new-label", "Make one", arrow]]),
  ],
  jupyterlab: [
    view(
      [],
      [
        ["#jp-top-panel", "Menus", number],
        ["#filebrowser", "Files", number],
        ["#jp-main-dock-panel", "Work area", number],
        ["#jp-main-statusbar", "Status", number],
      ],
    ),
    view(
      [],
      [
        ["[data-command='docmanager:save']", "Save", number],
        ["[data-command='notebook:run-cell-and-select-next']", "Run", number],
        [".jp-Notebook-toolbarCellType", "Kind of cell", number],
      ],
    ),
    view(
      [],
      [
        [".jp-Cell .cm-content", "Code"],
        [".jp-OutputArea-output", "What it printed"],
      ],
    ),
    view([], [[".jp-KernelName", "Change the kernel", arrow]]),
    view([], [["[data-command='launcher:create']", "A new launcher", spotlight]]),
    view([], [[".jp-InputPrompt", "The order of runs"]], { selector: ".jp-Cell", padding: 6 }),
    view(
      [],
      [
        ["[data-command='notebook:interrupt-kernel']", "Stop", number],
        ["[data-command='notebook:restart-kernel']", "Start afresh", number],
      ],
      { selector: ".jp-NotebookPanel-toolbar" },
    ),
    view(
      [],
      [
        [".jp-DirListing-item", "Double-click to open", arrow],
        [".jp-BreadCrumbs", "Where you are"],
      ],
    ),
    view(
      [click("#jp-MainMenu >> text=Run")],
      [
        [".lm-Menu [data-command='runmenu:run-all']", "From the top", number],
        [".lm-Menu [data-command='runmenu:run']", "Just this one", number],
      ],
    ),
    view(
      [key("escape"), click(".jp-SideBar li[title^='Running']")],
      [
        ["#jp-running-sessions", "What is running"],
        [".jp-SideBar li[title^='Running']", "Open this", arrow],
      ],
    ),
  ],
  "node-red": [
    view(
      [],
      [
        ["#red-ui-palette", "Palette", number],
        ["#red-ui-workspace", "Workspace", number],
        ["#red-ui-sidebar", "Sidebar", number],
        ["#red-ui-header-button-deploy", "Deploy", number],
      ],
    ),
    view(
      [],
      [
        ["#bell", "Sends a message", number],
        ["#log", "Shows it", number],
      ],
    ),
    view(
      [],
      [
        ["#bell .red-ui-flow-node-button-button", "Press", arrow],
        [".red-ui-debug-msg", "The result"],
      ],
    ),
    view([], [["#red-ui-header-button-deploy", "After each change", spotlight]]),
    view(
      [],
      [
        ["[data-palette-type=inject]", "Starts a flow", number],
        ["[data-palette-type=debug]", "Ends one", number],
        ["[data-palette-type=catch]", "Handles errors", number],
      ],
    ),
    view(
      [],
      [
        ["#red-ui-palette-search input", "Find a node"],
        [".red-ui-tabs-add", "Another flow"],
      ],
    ),
    view(
      [],
      [
        ["#red-ui-view-zoom-out", "Out", number],
        ["#red-ui-view-zoom-in", "In", number],
      ],
    ),
    view([], [["#red-ui-header-button-deploy", "Makes it live", number]], { selector: ".red-ui-deploy-button-group" }),
    view(
      [click("#red-ui-header-button-sidemenu")],
      [
        ["#menu-item-import", "From a file", number],
        ["#menu-item-export", "To a file", number],
      ],
    ),
    view(
      [click("#red-ui-header-button-sidemenu"), click("#log", { count: 2 })],
      [
        ["#node-input-name", "Shown on the node", number],
        ["#node-input-console", "Also log it", number],
        ["#node-dialog-ok", "Finish", number],
      ],
    ),
  ],
};

test.each(Object.entries({ django, gitea, jupyterlab, "node-red": nodeRed }))(
  "in %s, no label covers its target's name or stands nearer another target",
  async (name, application) => {
    mkdirSync(join(import.meta.dirname, ".work"), { recursive: true });
    const folder = mkdtempSync(join(import.meta.dirname, ".work", `${name}-`));
    onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
    const views = VIEWS[name];
    const interactions = [
      ...application.scene.interactions.filter(({ type }) => type !== "snapshot"),
      ...views.flatMap(({ steps, marks, crop }, index) => [...steps, ...judgedSteps(`${index}`, marks, crop)]),
    ];
    const scene = {
      type: "web",
      name,
      ...application.scene,
      interactions,
      viewport: { width: 1100, height: 640 },
      caret: false,
    };
    const p = project({ server: await prepared(application, folder, await freePort()), scenes: [scene] });
    const { warnings } = await p.capture();
    keepPictures(p, "marks");
    const faults = [];
    for (const [index, { marks }] of views.entries()) {
      const [plain, boxes, marked] = await Promise.all(
        ["-plain", "-boxes", ""].map((ending) => still(p.out(`${name}-${index}${ending}.png`))),
      );
      faults.push(...faultsOf({ plain, boxes, marked }, marks).map((fault) => `${index}: ${fault}`));
    }
    expect({ warnings, faults }).toEqual({ warnings: [], faults: [] });
  },
);
