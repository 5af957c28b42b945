// A plain function. dcfg sees the two keys move, and takes their comments along.
export function migrate(data) {
  for (const key of ['host', 'port']) {
    if (key in data) data.server = { ...data.server, [key]: data[key] };
    delete data[key];
  }
}

export function down({ server, ...rest }) {
  return { ...rest, ...server };
}
