// Drives the built site in headless Chromium. SCREENSHOTS names a folder to put some in.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { examples } from "../examples.js";
import { serve } from "../serve.js";

const server = await serve(0);
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(() => Promise.all([browser.close(), server.stop()]));

/** Runs `steps` on a new page, which must load nothing from elsewhere and have no error. */
function visit(name, steps, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 860 }, ...options });
    page.setDefaultTimeout(20_000);
    const faults = [];
    page.on("request", request => request.url().startsWith(server.url) || faults.push(request.url()));
    page.on("pageerror", error => faults.push(error.message));
    page.on("console", message => message.type() === "error" && faults.push(message.text()));
    await page.goto(server.url);
    await shows(page.locator("#problems"), "MC0003");
    await steps(page);
    await page.close();
    assert.deepEqual(faults, []);
  });
}

const shows = (locator, hasText) => locator.filter({ hasText }).first().waitFor();
const proof = page => page.frameLocator("iframe");
const text = page => page.locator(".cm-content").innerText();
const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });

async function write(page, program) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(program);
}

visit("a mistake is shown and repaired, and then the program runs", async page => {
  await shows(proof(page).locator("#count"), "1 of");
  await shoot(page, "wide");
  await write(page, 'let s = "🐫 é"\nlet double x = x *. ');
  await page.keyboard.type("2");
  await shows(page.locator("#problems"), "`*.` needs `float`");
  assert.equal(await page.locator(".cm-lintRange-error").innerText(), "2");
  await page.getByRole("button", { name: "write `2.0` instead of `2`" }).click();
  await shows(page.locator("#problems"), "None.");
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText(";;\nprint_string s; double 1.5");
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output"), "🐫 é\n- : float = 3.");
});

visit("a type is shown under the pointer and at the cursor", async page => {
  await write(page, "List.map succ");
  await shows(page.locator("#type"), "val succ : int -> int");
  await page.locator(".cm-line").hover({ position: { x: 58, y: 8 } });
  await shows(page.locator(".hover"), "here: (int -> int) -> int list -> int list");
  await shoot(page, "hover");
  await page.keyboard.type(" (List.ap");
  await shows(page.locator(".cm-tooltip-autocomplete"), "append");
});

visit("the proof is stepped through", async page => {
  await page.getByLabel("Example").selectOption("Constraints");
  await shows(proof(page).locator("#source"), "fun f -> f 1 + 2");
  await proof(page).getByRole("button", { name: "Next" }).click();
  await shows(proof(page).locator("li.current"), "'a := int -> 'b");
  await page.keyboard.press("ArrowRight");
  await shows(proof(page).locator("#count"), "3 of 6");
  assert.equal(await proof(page).locator("mark").innerText(), "f 1");
});

visit("an endless loop is stopped, and the checker answers meanwhile", async page => {
  await write(page, 'while true do print_endline "again" done');
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output"), "[the rest is not shown]");
  await write(page, "1 + true");
  await shows(page.locator("#problems"), "`bool`");
  await page.getByRole("button", { name: "Stop" }).click();
  await shows(page.locator("#output"), "Stopped.");
  await write(page, "let rec f n = 1 + f n in f 0");
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output"), "stack overflow");
});

visit("a program that is nested too deeply gets an error", async page => {
  await write(page, "(".repeat(5000));
  await shows(page.locator("#problems"), "MC0023");
  await write(page, "let rec f n = List.hd (List.sort (fun _ _ -> f n) [1; 2]) in f 0");
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output"), "stack overflow");
});

visit("each example is explained", async page => {
  for (const { name, text } of Object.values(examples()).flat()) {
    await page.getByLabel("Example").selectOption(name);
    await shows(proof(page).locator("#source"), text.trim().split("\n")[0]);
    assert.doesNotMatch(await page.locator("#problems").innerText(), /MC0001/, name);
  }
});

visit("a link carries the program and its language", async page => {
  await page.getByLabel("Language").selectOption("poly");
  await write(page, "let f x = x + 1; -- é & #\nf 2");
  await page.getByRole("button", { name: "Copy link" }).click();
  const [url, written] = [page.url(), await text(page)];
  await page.goto("about:blank");
  await page.goto(url);
  await page.locator(".cm-content").press("ControlOrMeta+Z");
  assert.equal(await text(page), written);
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output"), "3 : Int");
});

visit("what was typed is only ever text", async page => {
  const markup = "</pre></script><img src=x onerror=alert(1)>";
  await write(page, `print_string "${markup}"; "${markup}"`);
  await page.getByRole("button", { name: "Run" }).click();
  await shows(page.locator("#output .result"), markup);
  await shows(proof(page).locator("#source"), markup);
  assert.equal(await proof(page).locator("img").count(), 0);
  await write(page, 'let x "<b>" "<b>" : "<b>"');
  await shows(page.locator("#problems"), "<b>");
  assert.equal(await page.locator("main img[src=x], main b").count(), 0);
});

visit(
  "it works by keyboard on a narrow screen",
  async page => {
    const focused = async () => {
      await page.keyboard.press("Tab");
      return page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel || document.activeElement.textContent);
    };
    for (const control of ["language", "example", "run", "share", "Program", "use `*.` for floats"]) {
      assert.equal(await focused(), control);
    }
    await page.keyboard.press("Enter");
    await shows(page.locator("#problems"), "None.");
    await page.keyboard.press("ControlOrMeta+Enter");
    await shows(page.locator("#output"), "12.56");
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await page.locator("iframe").scrollIntoViewIfNeeded();
    await shows(proof(page).locator("#source"), "*.");
    await shoot(page, "narrow");
  },
  { viewport: { width: 360, height: 640 }, colorScheme: "dark" },
);
