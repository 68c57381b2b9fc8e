import "./clipboard.ts";
import "./connection.ts";
import "./double-click.ts";
import "./download.ts";
import "./local-time.ts";
import "./quick-search.ts";
import "./skip-link.ts";
import "./theme.ts";
