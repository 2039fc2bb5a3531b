// What this tab keeps through a reload. It all goes when the tab closes.

const slot = (name) => `riada-${name}:${location.pathname}`;

/** False if the browser has no room, or is set to keep no site data. */
export function remember(name, value) {
  try {
    sessionStorage.removeItem(slot(name));
    sessionStorage.setItem(slot(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

export function recall(name) {
  try {
    return JSON.parse(sessionStorage.getItem(slot(name)));
  } catch {
    return null;
  }
}

/** Compressed, since a browser keeps only about 5 MB. */
export async function rememberLarge(name, value) {
  const packed = new Blob([JSON.stringify(value)])
    .stream()
    .pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  return remember(name, btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")));
}

export async function recallLarge(name) {
  const text = recall(name);
  if (!text) return null;
  const packed = new Blob([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}
