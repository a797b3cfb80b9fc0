// Values that outlast a reload, in this browser alone. Where it refuses storage, `set` gives false.
"use strict";

const deviceStore = (() => {
  const STORE = "kept";
  const opened = new Promise((resolve, reject) => {
    const request = indexedDB.open("praca", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

  async function run(mode, act) {
    const transaction = (await opened).transaction(STORE, mode);
    const request = act(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  return {
    get: (key) => run("readonly", (store) => store.get(key)).catch(() => undefined),
    keys: (start) => run("readonly", (store) => store.getAllKeys(IDBKeyRange.bound(start, `${start}\uffff`))).catch(() => []),
    // With no value, it forgets the key.
    set: (key, value) =>
      run("readwrite", (store) => (value ? store.put(value, key) : store.delete(key))).then(
        () => true,
        () => false,
      ),
  };
})();
