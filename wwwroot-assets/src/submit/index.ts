/** Posts a job with its files over HTTP, since the page's own connection is no place for uploads. Returns why it was refused, or null. */
async function post(request: string, picker: HTMLInputElement): Promise<string | null> {
  const form = new FormData();
  form.append("request", new Blob([request], { type: "application/json" }));
  for (const file of picker.files ?? []) form.append("attachment", file, file.name);

  try {
    const response = await fetch(new URL("api/v3/jobs", document.baseURI), { method: "POST", body: form });
    return response.ok ? null : ((await response.json()) as { message: string }).message;
  } catch {
    return "The job could not be sent. Check the connection, and submit it again.";
  }
}

Object.assign(window, { portalSubmit: { post } });
