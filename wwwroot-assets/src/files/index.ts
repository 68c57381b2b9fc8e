import { defineElement } from "../shell/element.ts";
import { FileList } from "./file-list.ts";
import { showPreview } from "./preview.ts";
import { showEngineLinks, showParts, showResults } from "./results.ts";

defineElement("portal-files", (element, closed) => new FileList(element, closed));
defineElement("portal-preview", showPreview);
defineElement("portal-parts", showParts);
defineElement("portal-results", showResults);
defineElement("portal-engine-links", showEngineLinks);
