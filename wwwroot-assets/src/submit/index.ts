import { defineElement } from "../shell/element.ts";
import { SubmitForm } from "./submit-form.ts";

defineElement("portal-submit", (element, closed) => new SubmitForm(element, closed));
