// Public changes to four tools' formats, each as its author might write it: as a plain function, and with helpers.
import { append, move, prune, remove, rename, transform } from 'dcfg';

const FORMATTERS = ['gci', 'gofmt', 'gofumpt', 'goimports'];
const RENAMED_LINTERS = { gomnd: 'mnd', goerr113: 'err113' };
const DROPPED_LINTERS = ['gosimple', 'stylecheck', 'deadcode', 'typecheck'];
const ANY_GO_FILE = '(.+)\\.go$';

const isEmpty = (section) => Object.keys(section ?? {}).length === 0;
const currentLinters = (names) =>
  names
    ?.filter((name) => !DROPPED_LINTERS.includes(name))
    .map((name) => RENAMED_LINTERS[name] ?? name);

function golangci(data) {
  data.linters ??= {};
  const { linters } = data;
  if (linters['disable-all']) linters.default = 'none';
  else if (linters['enable-all']) linters.default = 'all';
  delete linters['disable-all'];
  delete linters['enable-all'];

  if (data['linters-settings']) linters.settings = data['linters-settings'];
  delete data['linters-settings'];

  const formatters = linters.enable?.filter((name) => FORMATTERS.includes(name)) ?? [];
  if (formatters.length > 0) {
    data.formatters = { enable: formatters };
    linters.enable = linters.enable.filter((name) => !FORMATTERS.includes(name));
  }
  for (const name of FORMATTERS) {
    if (linters.settings?.[name] === undefined) continue;
    data.formatters ??= {};
    data.formatters.settings ??= {};
    data.formatters.settings[name] = linters.settings[name];
    delete linters.settings[name];
  }
  for (const list of ['enable', 'disable'])
    if (linters[list]) linters[list] = currentLinters(linters[list]);

  const [run, issues] = [data.run ?? {}, data.issues ?? {}];
  const rules = [
    ...(issues['exclude-rules'] ?? []),
    ...(issues.exclude ?? []).map((text) => ({ path: ANY_GO_FILE, text })),
  ];
  const paths = [
    ...(run['skip-dirs'] ?? []),
    ...(run['skip-files'] ?? []),
    ...(issues['exclude-dirs'] ?? []),
    ...(issues['exclude-files'] ?? []),
  ];
  linters.exclusions ??= {};
  if (rules.length > 0) linters.exclusions.rules = rules;
  if (paths.length > 0) linters.exclusions.paths = paths;
  for (const key of ['exclude-rules', 'exclude', 'exclude-dirs', 'exclude-files'])
    delete issues[key];
  for (const key of ['skip-dirs', 'skip-files', 'deadline']) delete run[key];

  for (const key of ['settings', 'exclusions']) if (isEmpty(linters[key])) delete linters[key];
  for (const key of ['run', 'issues', 'linters']) if (isEmpty(data[key])) delete data[key];
}

/** Parts the formatters from a list of linters, under a key from which they can be moved on. */
function partFormatters(linters) {
  const formatters = linters.enable?.filter((name) => FORMATTERS.includes(name)) ?? [];
  if (formatters.length === 0) return linters;
  const enable = linters.enable.filter((name) => !FORMATTERS.includes(name));
  return { ...linters, enable, formatters };
}

const golangciHelpers = [
  ...Object.entries({ 'disable-all': 'none', 'enable-all': 'all' }).flatMap(([key, value]) => [
    transform(`linters.${key}`, (isSet) => isSet && value),
    ({ linters }) => void (linters?.[key] === false && delete linters[key]),
    rename(`linters.${key}`, 'default'),
  ]),
  transform('linters', partFormatters),
  move('linters.formatters', 'formatters.enable'),
  move('linters-settings', 'linters.settings'),
  ...FORMATTERS.map((name) => move(`linters.settings.${name}`, `formatters.settings.${name}`)),
  transform('linters.enable', currentLinters),
  transform('linters.disable', currentLinters),
  transform('issues.exclude.*', (text) => ({ path: ANY_GO_FILE, text })),
  move('issues.exclude-rules', 'linters.exclusions.rules'),
  append('issues.exclude', 'linters.exclusions.rules'),
  ...['run.skip-dirs', 'run.skip-files', 'issues.exclude-dirs', 'issues.exclude-files'].map(
    (path) => append(path, 'linters.exclusions.paths'),
  ),
  remove('run.deadline'),
  ...['rules', 'paths'].map((key) => prune(`linters.exclusions.${key}`)),
  ...['linters.settings', 'linters.exclusions', 'run', 'issues', 'linters'].map(prune),
];

const PROJECT_KEYS = [
  'name',
  'version',
  'description',
  'license',
  'readme',
  'keywords',
  'classifiers',
];

function personOf(author) {
  const [, name, email] = /^(.*?)\s*(?:<(.*)>)?$/.exec(author);
  return email ? { name, email } : { name };
}

const requirementsOf = (table) =>
  Object.entries(table).map(
    ([name, range]) => name + (range.version ?? (typeof range === 'string' ? range : '')),
  );

function poetry(data) {
  const old = data.tool?.poetry;
  if (!old) return;
  data.project ??= {};
  const { project } = data;
  for (const key of PROJECT_KEYS) {
    if (old[key] === undefined) continue;
    project[key] = old[key];
    delete old[key];
  }
  if (old.authors) project.authors = old.authors.map(personOf);
  delete old.authors;
  if (old.dependencies) {
    const { python, ...packages } = old.dependencies;
    if (python) project['requires-python'] = python;
    project.dependencies = requirementsOf(packages);
    delete old.dependencies;
  }
  if (isEmpty(old)) delete data.tool.poetry;
  if (isEmpty(data.tool)) delete data.tool;
}

const poetryHelpers = [
  ...[...PROJECT_KEYS, 'authors'].map((key) => move(`tool.poetry.${key}`, `project.${key}`)),
  move('tool.poetry.dependencies.python', 'project.requires-python'),
  transform('tool.poetry.dependencies', requirementsOf),
  move('tool.poetry.dependencies', 'project.dependencies'),
  transform('project.authors.*', (author) =>
    typeof author === 'string' ? personOf(author) : author,
  ),
  prune('tool.poetry'),
  prune('tool'),
];

const LINT_KEYS = [
  ...['select', 'ignore', 'fixable', 'unfixable', 'per-file-ignores'].flatMap((key) => [
    key,
    `extend-${key}`,
  ]),
  ...['allowed-confusables', 'dummy-variable-rgx', 'external', 'task-tags', 'typing-modules'],
  ...['isort', 'mccabe', 'pep8-naming', 'pycodestyle', 'pydocstyle', 'pylint', 'pyupgrade'],
  ...['annotations', 'bugbear', 'pytest-style', 'quotes', 'tidy-imports'].map(
    (name) => `flake8-${name}`,
  ),
];

function ruff(data) {
  const settings = data.tool?.ruff ?? {};
  for (const key of Object.keys(settings).filter((each) => LINT_KEYS.includes(each))) {
    settings.lint ??= {};
    settings.lint[key] = settings[key];
    delete settings[key];
  }
}

const ruffHelpers = LINT_KEYS.map((key) => move(`tool.ruff.${key}`, `tool.ruff.lint.${key}`));

function biome(data) {
  const sections = [data.files, data.formatter, data.linter, data.organizeImports];
  for (const section of [...sections, ...(data.overrides ?? [])]) {
    if (!section?.include && !section?.ignore) continue;
    section.includes = [
      ...(section.include ?? []),
      ...(section.ignore ?? []).map((pattern) => `!${pattern}`),
    ];
    delete section.include;
    delete section.ignore;
  }
  if (data.organizeImports?.enabled === undefined) return;
  data.assist = {
    actions: { source: { organizeImports: data.organizeImports.enabled ? 'on' : 'off' } },
  };
  delete data.organizeImports.enabled;
  if (isEmpty(data.organizeImports)) delete data.organizeImports;
}

const biomeHelpers = [
  ...['files', 'formatter', 'linter', 'organizeImports', 'overrides.*'].flatMap((section) => [
    transform(`${section}.ignore.*`, (pattern) => `!${pattern}`),
    rename(`${section}.include`, 'includes'),
    append(`${section}.ignore`, `${section}.includes`),
  ]),
  transform('organizeImports.enabled', (enabled) => (enabled ? 'on' : 'off')),
  move('organizeImports.enabled', 'assist.actions.source.organizeImports'),
  prune('organizeImports'),
];

/**
 * For each tool, its change in both styles. `removes` says whether a key or item is one that the change
 * does away with, so that its comments may go, and `becomes` has the new names that are unlike the old.
 */
export const CHANGES = {
  golangci: {
    styles: { function: golangci, helpers: golangciHelpers },
    becomes: {
      'disable-all': 'default',
      'enable-all': 'default',
      exclude: 'rules',
      'skip-dirs': 'paths',
      'skip-files': 'paths',
      'exclude-dirs': 'paths',
      'exclude-files': 'paths',
      issues: 'exclusions',
    },
    removes: (path, value) =>
      path.join('.') === 'run.deadline' ||
      (path[0] === 'linters' && (DROPPED_LINTERS.includes(value) || value === false)),
  },
  poetry: { styles: { function: poetry, helpers: poetryHelpers }, becomes: { poetry: 'project' } },
  ruff: { styles: { function: ruff, helpers: ruffHelpers }, becomes: { ruff: 'lint' } },
  biome: {
    styles: { function: biome, helpers: biomeHelpers },
    becomes: { ignore: 'includes', enabled: 'organizeImports' },
  },
};
