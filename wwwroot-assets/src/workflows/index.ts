import { defineElement } from "../shell/element.ts";
import { startForm } from "./form.ts";
import { startInstall } from "./install.ts";
import { followRun } from "./run.ts";

defineElement("portal-workflow-form", startForm);
defineElement("portal-workflow-install", startInstall);
defineElement("portal-workflow-run", followRun);
