// The page's side of a worker.

/** Asks one question at a time. A worker that has crashed or been stopped is replaced at the next. */
export class Service {
  #worker;
  #current;
  /** By question, so that a newer one takes the place of one that has not been asked yet. */
  #waiting = new Map();

  constructor(onPrint = () => {}) {
    this.onPrint = onPrint;
  }

  /** Gives `undefined` if the question was overtaken or stopped. */
  ask(question, ...parameters) {
    return new Promise((resolve, reject) => {
      this.#waiting.get(question)?.resolve();
      this.#waiting.set(question, { message: [question, ...parameters], resolve, reject });
      this.#next();
    });
  }

  stop() {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#finish();
  }

  #next() {
    const [first] = this.#waiting.keys();
    if (this.#current || !first) return;
    this.#current = this.#waiting.get(first);
    this.#waiting.delete(first);
    this.#worker ??= this.#start();
    this.#worker.postMessage(this.#current.message);
  }

  #finish(answer) {
    this.#current?.resolve(answer);
    this.#current = undefined;
    this.#next();
  }

  #start() {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    const crash = reason => {
      this.#current?.reject(new Error(reason));
      this.stop();
    };
    worker.onerror = () => crash("the compiler could not be loaded");
    worker.onmessage = ({ data }) => {
      if (worker !== this.#worker) return;
      if ("printed" in data) this.onPrint(data.printed);
      else if ("crash" in data) crash(data.crash);
      else this.#finish(data.answer);
    };
    return worker;
  }
}
