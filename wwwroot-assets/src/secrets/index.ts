// SecretForm.razor reads its value box through these, as a stream, since 64 KB would not fit one message of the circuit.

/** With a space in front, since Blazor refuses an empty stream. */
function read(box: HTMLTextAreaElement): Uint8Array {
  return new TextEncoder().encode(` ${box.value}`);
}

function clear(box: HTMLTextAreaElement): void {
  box.value = "";
}

Object.assign(window, { portalSecrets: { read, clear } });
