// Migrates many programs at once, and says what is wrong with each.
import { resolve } from "node:path";
import { ts } from "ts-morph";
import { compare } from "./compare.js";
import { compile } from "./execute.js";
import { print } from "./print.js";
import { createLoader, createProject } from "./project.js";

/** A program that is being shrunk says what it is `seeking`, and is spared the other costly checks. */
const seeks = ({ program }, ...checks) => program.seeking === undefined || checks.includes(program.seeking);

/** Gives `{ program, source, migrated, findings, runs, illTyped }` for each program. */
export async function checkBatch(programs, settings) {
  const cases = programs.map((program, index) => ({
    program,
    file: `src/p${index}.ts`,
    source: print(program, `_${index}`),
    findings: [],
    runs: 0,
  }));
  // A file with a syntax error would pin, by name, the functions of every other program.
  for (const each of cases) each.illTyped = syntaxErrorIn(each.source);
  await checkCases(
    cases.filter(({ illTyped }) => !illTyped),
    settings,
  );
  return cases;
}

function syntaxErrorIn(source) {
  return ts.createSourceFile("program.ts", source, ts.ScriptTarget.Latest).parseDiagnostics[0]?.messageText;
}

async function checkCases(cases, settings) {
  if (cases.length === 0) return;
  const project = createProject(settings.target);
  try {
    for (const { file, source } of cases) project.write(file, source);
    const first = tryMigrate(project, cases, settings);
    if (first.crash === undefined) return await judge(cases, { project, migration: first.value, settings });
    await blame(cases, first.crash, settings);
  } finally {
    project.remove();
  }
}

/** A crash names no program, so the batch is halved until one is left. */
async function blame(cases, crash, settings) {
  if (cases.length === 1) return cases[0].findings.push(crash);
  const parts = [cases.slice(0, cases.length >> 1), cases.slice(cases.length >> 1)];
  for (const part of parts) {
    for (const each of part) Object.assign(each, { findings: [], runs: 0 });
    await checkCases(part, settings);
  }
  if (!cases.some(({ findings }) => findings.some(({ check }) => check === "crash"))) {
    cases[0].findings.push({ ...crash, kind: `${crash.kind} (only in a batch)` });
  }
}

function tryMigrate(project, cases, { migrate, target }) {
  const crash = (message, detail) => ({ crash: { check: "crash", kind: `crash: ${generalised(message)}`, detail } });
  try {
    const outcome = migrate({
      dir: project.root,
      target,
      entry: cases.map(({ file }) => `${file}#main`),
    });
    return outcome.ok ? outcome : crash(outcome.error.message.replace(/ \(.*/s, ""), outcome.error.message);
  } catch (error) {
    return crash(error.message, error.stack.split("\n").slice(0, 6).join("\n"));
  }
}

const generalised = (message) =>
  message
    .split("\n")[0]
    .replace(/'.*?'(?=[ .,]|$)/g, "_")
    .replace(/\b\d+/g, "0")
    .split(". ")[0]
    .slice(0, 110);
const textsOf = ({ changes }) => new Map(changes.changes.map(({ path, after }) => [resolve(path), after]));

async function judge(cases, { project, migration, settings }) {
  const { program } = migration.plan.facts.project;
  const texts = textsOf(migration);
  const requireFrom = createLoader(migration.changes.changes);
  for (const each of cases) {
    const path = resolve(project.root, each.file);
    const file = program.getSourceFile(path);
    const [fault] = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    each.illTyped =
      fault &&
      `${fault.messageText.messageText ?? fault.messageText} at ${each.source.slice(fault.start).split("\n")[0]}`;
    each.migrated = texts.get(path);
    if (each.illTyped) continue;
    const withdrawal = migration.withdrawals.find((one) => one.file === each.file);
    if (withdrawal)
      each.findings.push({
        check: "types",
        kind: `withdrawn: ${generalised(withdrawal.message)}`,
        detail: `${withdrawal.message}\nat: ${withdrawal.code}`,
      });
    if (each.migrated === undefined) continue;
    const lost = each.source.match(/note\d+\b/g)?.find((note) => !new RegExp(`${note}\\b`).test(each.migrated));
    if (lost) each.findings.push({ check: "comment", kind: "lost comment", detail: lost });
    if (seeks(each, "behaviour")) await run(each, requireFrom(path));
  }
  await repeat(cases, { project, texts, settings });
}

async function run(each, require) {
  const original = { compiled: compile(each.source), require };
  let compiled;
  try {
    compiled = compile(each.migrated);
  } catch (error) {
    return each.findings.push({ check: "behaviour", kind: "behaviour: does not parse", detail: error.message });
  }
  const { runs, finding } = await compare(original, { compiled, require });
  each.runs = runs;
  if (finding) each.findings.push(finding);
}

/** A second migration must change nothing. */
async function repeat(cases, { project, texts, settings }) {
  const isSound = (each) =>
    seeks(each, "repeat", "crash") &&
    each.migrated !== undefined &&
    !each.illTyped &&
    !each.findings.some(({ check }) => check === "types");
  const sound = cases.filter(isSound);
  if (sound.length === 0) return;
  for (const [path, text] of texts) project.write(path, text);
  for (const each of cases) if (!isSound(each)) project.remove(each.file);
  const second = tryMigrate(project, sound, settings);
  if (second.crash) return blame(cases, { ...second.crash, kind: `second ${second.crash.kind}` }, settings);
  const again = textsOf(second.value);
  for (const each of sound) {
    const text = again.get(resolve(project.root, each.file));
    if (text === undefined) continue;
    const [old, current] = [each.migrated, text].map((one) =>
      one.split("\n").filter((line) => !line.startsWith("import ")),
    );
    const missing = (from, other, mark) =>
      from.filter((line) => !other.includes(line)).map((line) => `${mark} ${line}`);
    const detail = [...missing(old, current, "-"), ...missing(current, old, "+")].join("\n");
    const what = /^-.*\bcatch\b/m.test(detail)
      ? "a try"
      : /^-.*OrThrow/m.test(detail)
        ? "an adapter"
        : /^-.*\bthrow\b/m.test(detail)
          ? "a throw"
          : "other code";
    each.findings.push({ check: "repeat", kind: `second migration changes ${what}`, detail });
  }
}
