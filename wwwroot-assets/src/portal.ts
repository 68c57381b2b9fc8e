import "./dashboard/step-time.ts";
import "./files/index.ts";
import "./jobs/local-time-input.ts";
import "./logs/index.ts";
import "./registry/index.ts";
import "./shell/index.ts";
import "./submit/index.ts";
import "./statistics/index.ts";
