import { defineElement } from "../shell/element.ts";
import { FileList } from "./file-list.ts";
import { showPreview } from "./preview.ts";

defineElement("portal-files", (element, closed) => new FileList(element, closed));
defineElement("portal-preview", showPreview);
