export { type ConfigClass, ConfigIO, defineConfig } from './config-io.js';
export type { Edit, EditNode } from './edit/edit-node.js';
export {
  ConfigError,
  type ErrorCode,
  type Issue,
  MigrationError,
  ParseError,
  ValidationError,
  VersionError,
} from './errors.js';
export type {
  Format,
  FormatName,
  Limits,
  Outline,
  Reading,
  ReadOptions,
  Site,
  TagHandler,
} from './formats/format.js';
export type { DeepReadonly } from './freeze.js';
export type { KeyPath } from './key-path.js';
export {
  type Change,
  type MigrationData,
  type Migrations,
  move,
  type Operation,
  remove,
  rename,
  type Step,
  setDefault,
  transform,
} from './migrate/steps.js';
export type {
  ConfigOptions,
  Explanation,
  MigrateOptions,
  MigrateResult,
  SyncOptions,
  SyncResult,
} from './pipeline/options.js';
export { type ConfigRegistry, getConfig, loadConfig, resetConfig } from './registry.js';
export { editConfig, parseConfig } from './texts.js';
