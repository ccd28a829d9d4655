// The programs of the menu: those of docs/teaching.md in its order, and a longer one in each language.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./cargo.js";

const read = path => readFileSync(join(ROOT, "..", path), "utf8");

const FILES = [
  ["Geometry", "ml", "geometry.ml"],
  ["MicroCaml as courses teach it", "course", "course.ml"],
  ["Church numerals in Poly", "poly", "church.poly"],
  ["A module of the calculi", "modules", "library.mod"],
  ["An average in MyPL", "mypl", "average.mypl"],
];

function lessons(section) {
  const heading = section.split("\n")[0].trim();
  const commands = [...section.matchAll(/^\$ microcaml (?:explain|check) -e '(.*)'\r?$/gm)];
  return commands.map(([, text], index) => ({ name: index ? `${heading}: ${text}` : heading, language: "ml", text }));
}

export function examples() {
  return {
    "Type inference": read("docs/teaching.md").split("\n## ").flatMap(lessons),
    Programs: FILES.map(([name, language, file]) => ({ name, language, text: read(`examples/scripts/${file}`) })),
  };
}
