/** A variable that template.yaml sets. Its absence is a defect of the deployment. */
export function requiredVariable(name: string): string {
  const value = process.env[name];
  if (value) return value;
  throw new Error(
    `${name} is not set. Declare what this handler uses in throwless.json, and run \`throwless generate\`.`,
  );
}
