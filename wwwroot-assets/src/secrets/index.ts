// SecretForm.razor reads its value box through these, as a stream, so that an oversize value is refused unread.

/** With a space in front, since Blazor refuses an empty stream. */
function read(box: HTMLTextAreaElement): Uint8Array {
  return new TextEncoder().encode(` ${box.value}`);
}

function clear(box: HTMLTextAreaElement): void {
  box.value = "";
}

Object.assign(window, { portalSecrets: { read, clear } });
