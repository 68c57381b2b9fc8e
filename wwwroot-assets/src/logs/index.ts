import { defineElement } from "../shell/element.ts";
import { LogView } from "./log-view.ts";

defineElement("portal-log", (element, closed) => new LogView(element, closed));
