#!/usr/bin/env bash
# Makes the README's picture, docs/job-page.png: an example job, half-way through, on a new server. Needs Chromium.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ ${1:-} == --no-build ]] || dotnet build Portal.E2E --verbosity quiet
scratch=$(mktemp -d)
dotnet Portal/bin/Debug/net10.0/Portal.dll --data "$scratch/data" --urls http://127.0.0.1:0 >"$scratch/log" &
server=$!
trap 'kill "$server"; wait "$server"; rm -rf "$scratch"' EXIT

until link=$(grep -oP '^Sign in: \K\S+' "$scratch/log"); do
  kill -0 "$server"
  sleep 0.2
done

# The browser tests' build brings Playwright's Node.js package with it.
node - "$link" "$(command -v chromium-headless-shell chromium chromium-browser google-chrome | head -1)" <<'JS'
const { chromium } = require("./Portal.E2E/bin/Debug/net10.0/.playwright/package");
const [link, executablePath] = process.argv.slice(2);

(async () => {
  const browser = await chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });
  const page = await browser.newPage({ viewport: { width: 1280, height: 640 }, deviceScaleFactor: 1.5, locale: "en-GB" });
  page.setDefaultTimeout(120_000);
  await page.goto(link);
  await page.getByText("Watch live progress").click();
  await page.mouse.move(0, 0);
  await page.locator(".log-line", { hasText: /Round +8 .* [4-9]0%/ }).waitFor();
  await page.screenshot({ path: "docs/job-page.png" });
  // A job outlives its server, so it is seen to its end.
  await page.locator('.page-header [data-state="Succeeded"]').waitFor();
  await browser.close();
})();
JS
echo "Wrote docs/job-page.png"
