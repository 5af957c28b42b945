export {
  ConfigError,
  type ErrorCode,
  type Issue,
  MigrationError,
  ParseError,
  ValidationError,
  VersionError,
} from './base/errors.js';
export type { DeepReadonly } from './base/freeze.js';
export type { KeyPath } from './base/key-path.js';
export type { Limits } from './base/limits.js';
export type { PathIn, ValueAt } from './base/typed-paths.js';
export { ConfigIO, type InitOptions } from './config-io.js';
export { type ConfigClass, defineConfig } from './define-config.js';
export type {
  ConfigOptions,
  Explanation,
  FileLayer,
  IncludedChange,
  MigrateOptions,
  MigrateResult,
  ScopeOptions,
  SyncOptions,
  SyncResult,
} from './definition/options.js';
export type { Edit, EditNode } from './edit/edit-node.js';
export type {
  Format,
  FormatName,
  Outline,
  Reading,
  ReadOptions,
  Site,
  TagHandler,
} from './formats/format.js';
export type { KeyChange } from './migrate/key-changes.js';
export {
  append,
  type Change,
  type DefinedStep,
  defineStep,
  type Helper,
  type MigrationData,
  type Migrations,
  move,
  needs,
  type Operation,
  type PatchOperation,
  prune,
  remove,
  rename,
  replaceComment,
  type Step,
  type StepContext,
  type StepData,
  type StepFunction,
  setDefault,
  transform,
} from './migrate/steps.js';
export { editConfig, parseConfig } from './parse-and-edit.js';
export { type ConfigRegistry, getConfig, loadConfig, resetConfig } from './registry.js';
export type { TemplateOptions } from './templates/template.js';
