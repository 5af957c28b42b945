// rolldown exports each name by a statement of its own, and mostly through a getter. For the files that a read loads
// that takes a fiftieth of a start, and one object does as well: they are in no cycle, and export nothing that changes.

/** The name and value of an expression that exports one. */
function exportIn(node) {
  if (node.type === 'AssignmentExpression' && node.left.object?.name === 'exports')
    return [node.left.property.name, node.right];
  const [target, name, descriptor] = node.arguments ?? [];
  const getter = descriptor?.properties?.find(({ key }) => key.name === 'get');
  return target?.name === 'exports' && getter
    ? [name.value, getter.value.body.body[0].argument]
    : undefined;
}

/** A file's last statement as one object, if it does nothing but export. */
export function asOneExport(code, { expression }) {
  const exported = (expression?.expressions ?? []).map(exportIn);
  if (exported.length === 0 || exported.includes(undefined)) return undefined;
  const members = exported.map(([name, { start, end }]) => `${name}: ${code.slice(start, end)}`);
  return `module.exports = { ${members} }`;
}
