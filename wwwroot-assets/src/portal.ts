import "./logs/index.ts";
import "./shell/local-time.ts";
import "./shell/theme.ts";
import "./submit/index.ts";
import "./statistics/index.ts";
