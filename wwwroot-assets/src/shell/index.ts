import "./clipboard.ts";
import "./connection.ts";
import "./local-time.ts";
import "./skip-link.ts";
import "./theme.ts";
