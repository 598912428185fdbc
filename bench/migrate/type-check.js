// The yardstick: `tsc --noEmit` of one project, by the compiler that ts-morph bundles.
import { createRequire } from "node:module";
import { join } from "node:path";
import { ts } from "ts-morph";

const bundled = createRequire(createRequire(import.meta.url).resolve("ts-morph"))("@ts-morph/common");
const folder = bundled.libFolderInMemoryPath;
const libraries = new Map(bundled.getLibFiles().map(({ fileName, text }) => [`${folder}/${fileName}`, text]));
const system = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
const config = ts.getParsedCommandLineOfConfigFile(join(process.argv[2], "tsconfig.json"), { noEmit: true }, system);
const host = ts.createCompilerHost(config.options);
host.getDefaultLibLocation = () => folder;
host.getDefaultLibFileName = (options) => `${folder}/${ts.getDefaultLibFileName(options)}`;
host.readFile = (path) => libraries.get(path) ?? ts.sys.readFile(path);
console.log(ts.getPreEmitDiagnostics(ts.createProgram(config.fileNames, config.options, host)).length);
