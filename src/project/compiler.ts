// The only door to ts-morph. Its bundled compiler is used directly: ts-morph's wrappers cost memory and add nothing here.
export { ts } from "ts-morph";
