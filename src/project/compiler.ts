// The only door to the compiler. In package.json, `#compiler` is the value of bundle.ts with the types of ts-morph.
export { ts } from "#compiler";
