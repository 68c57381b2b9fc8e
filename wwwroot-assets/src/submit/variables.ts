export type Variables = Record<string, string>;

/**
 * Reads `NAME=value` lines. A value is literal, quotes and spaces included. One of several lines is written as
 * `NAME<<END`, its lines, and `END`. As in a `.env` file, blank lines, comments and a leading `export` are skipped.
 * Throws an error that completes "The field ...".
 */
export function parseVariables(text: string): Variables {
  const variables = new Map<string, string>();
  const lines = text.split("\n");
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? "";
    if (/^\s*(#|$)/.test(line)) continue;

    const [, name = "", separator, rest = ""] = /^\s*(?:export\s+)?([^=]*?)\s*(=|<<)(.*)$/s.exec(line) ?? [];
    if (!separator) throw new Error(`has no \`=\` on line ${index + 1}: write it as \`NAME=value\`.`);
    if (variables.has(name)) throw new Error(`has \`${name}\` twice: keep one.`);

    const end = separator === "=" ? index : lines.indexOf(rest.trim(), index + 1);
    if (end < 0) throw new Error(`has no line \`${rest.trim()}\` to end the value of \`${name}\`.`);

    variables.set(name, separator === "=" ? rest : lines.slice(index + 1, end).join("\n"));
    index = end;
  }
  return Object.fromEntries(variables);
}

export function formatVariables(variables: Variables): string {
  return Object.entries(variables)
    .map(([name, value]) => (value.includes("\n") ? asBlock(name, value) : `${name}=${value}`))
    .join("\n");
}

function asBlock(name: string, value: string): string {
  const lines = value.split("\n");
  let end = "END";
  while (lines.includes(end)) end += "_";
  return `${name}<<${end}\n${value}\n${end}`;
}
