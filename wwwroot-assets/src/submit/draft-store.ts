import type { PickedFile } from "../storage/picked-files.ts";
import type { Draft } from "./draft.ts";

type Saved = Omit<Draft, "attachments"> & { savedAt: number };

const stores = ["drafts", "attachments"];
const keepMilliseconds = 30 * 24 * 60 * 60 * 1000;

/** The browser would copy a file into its storage, which for gigabytes takes minutes. */
const maxKeptBytes = 200 << 20;

/** The keys of drafts whose files another tab has replaced or deleted, and that this one must therefore write again. */
const changedElsewhere = new Set<unknown>();
const otherTabs = new BroadcastChannel("portal.drafts");
otherTabs.addEventListener("message", ({ data }) => changedElsewhere.add(data));

function storable(file: PickedFile): PickedFile {
  return file instanceof File && file.size > maxKeptBytes ? { name: file.name, size: file.size, source: "lost" } : file;
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Keeps one draft in the browser. It uses IndexedDB, which unlike localStorage holds files and megabytes of text. */
export class DraftStore {
  #database: IDBDatabase | undefined;
  #savedAttachments: readonly PickedFile[] | undefined;

  constructor(private readonly key: string) {}

  /** Undefined when there is none, or the browser gives no storage. */
  async load(): Promise<Draft | undefined> {
    try {
      const opening = indexedDB.open("portal.drafts");
      opening.onupgradeneeded = () => {
        opening.result.createObjectStore("drafts").createIndex("savedAt", "savedAt");
        opening.result.createObjectStore("attachments");
      };
      this.#database = await resultOf(opening);
      await this.#forgetOld(this.#database);

      const reading = this.#database.transaction(stores);
      const [saved, attachments = []] = await Promise.all([
        resultOf<Saved | undefined>(reading.objectStore("drafts").get(this.key)),
        resultOf<PickedFile[] | undefined>(reading.objectStore("attachments").get(this.key)),
      ]);
      return saved && { ...saved, attachments };
    } catch {
      return undefined;
    }
  }

  /**
   * Returns whether all of it was saved. Files are written separately and only when they change, so that a slow or
   * failed write of them does not affect the text.
   */
  async save({ attachments, ...rest }: Draft): Promise<boolean> {
    const writes = [this.#write("drafts", (store) => store.put({ ...rest, savedAt: Date.now() }, this.key))];
    const earlier = changedElsewhere.delete(this.key) ? undefined : this.#savedAttachments;
    if (attachments.length !== earlier?.length || attachments.some((file, index) => file !== earlier[index])) {
      this.#savedAttachments = attachments;
      otherTabs.postMessage(this.key);
      writes.push(this.#write("attachments", (store) => store.put(attachments.map(storable), this.key)));
    }
    return (await Promise.all(writes)).every(Boolean);
  }

  async clear(key: IDBValidKey = this.key): Promise<void> {
    this.#savedAttachments = undefined;
    otherTabs.postMessage(key);
    await Promise.all(stores.map((name) => this.#write(name, (store) => store.delete(key))));
  }

  async #forgetOld(database: IDBDatabase): Promise<void> {
    const byAge = database.transaction("drafts").objectStore("drafts").index("savedAt");
    const old = await resultOf(byAge.getAllKeys(IDBKeyRange.upperBound(Date.now() - keepMilliseconds)));
    await Promise.all(old.map((key) => this.clear(key)));
  }

  #write(name: string, change: (store: IDBObjectStore) => void): Promise<boolean> {
    return new Promise<boolean>((resolve) => {
      if (!this.#database) return resolve(false);
      const writing = this.#database.transaction(name, "readwrite");
      writing.oncomplete = () => resolve(true);
      writing.onabort = () => resolve(false);
      change(writing.objectStore(name));
      // At once, so that a reload straight after the last key loses nothing.
      writing.commit();
    }).catch(() => false);
  }
}
