import "./logs/index.ts";
import "./shell/index.ts";
import "./submit/index.ts";
import "./statistics/index.ts";
