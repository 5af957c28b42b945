import { getPath, isMapping } from '../base/data.js';
import { type Key, type Path, pathTo } from '../base/key-path.js';
import { PathSet } from '../base/path-set.js';
import type { Definition } from '../definition/definition.js';
import type { Document } from '../layers/document.js';
import type { Resolution } from '../layers/resolve.js';
import { allSettings } from '../layers/setting.js';
import type { Evaluation } from '../read/evaluation.js';
import { pathsIn } from '../write/spell.js';

/** The settings of a file among the layers under it, and then among all. They differ in the branches that they take. */
export type Views = [own: Resolution, layered: Resolution];

/**
 * The keys that no view has a use for. A `$include` stays, since another tool may follow it. What an alias
 * brings along goes only if it goes from the anchor too.
 */
export function prunable(document: Document, [own, layered]: Views, spared: PathSet): Path[] {
  const unknownToAll = new Set(
    layered.findings.flatMap(({ unknown, cell }) => (unknown ? [cell] : [])),
  );
  const used = new PathSet(
    allSettings(layered.root).flatMap((setting) =>
      setting.children || unknownToAll.has(setting.top) ? [] : pathsIn(document, setting),
    ),
  );
  const paths = own.findings.flatMap(({ unknown, cell, path }) =>
    unknown &&
    cell?.layer === document &&
    !used.touches(path) &&
    !spared.touches(path) &&
    path.at(-1) !== '$include'
      ? [path]
      : [],
  );
  if (!hasAnchors(document)) return paths;
  const keys = paths.map((path) => {
    const holder = document.holderOf(path, 'key');
    const site = holder.siteAt(path);
    return { path, site, place: `${holder.file}:${site?.key.start}` };
  });
  const going = new Set(
    keys.flatMap(({ site, place }) => (site && !site.shared && !site.anchored ? place : [])),
  );
  return keys.filter(({ site, place }) => !site || going.has(place)).map(({ path }) => path);
}

/** The unknown keys that stay: old ones that wait for their user, those in a bad value, and those that the validator keeps. */
export function sparedIn(
  { unknownKeys }: Definition,
  { findings, root, value }: Evaluation,
): PathSet {
  const isKept = (path: Path): boolean => {
    const holder = getPath(value, path.slice(0, -1));
    return !isMapping(holder) || Object.hasOwn(holder, path.at(-1) as Key);
  };
  const kept = (unknownKeys === 'keep' ? allSettings(root) : []).filter(
    (setting) => !setting.children && isKept(pathTo(setting)),
  );
  return new PathSet([
    ...kept.flatMap(({ cells }) => cells.map(pathTo)),
    // Such a key is likely the mistyped name of the one that its item lacks.
    ...findings.flatMap(({ passedOver, unknown }) =>
      passedOver && !unknown ? [pathTo(passedOver)] : [],
    ),
    ...findings.flatMap(({ isUnconverted, path }) => (isUnconverted ? [path] : [])),
  ]);
}

/** Whether a document may have YAML anchors. */
export function hasAnchors({ texts }: Document): boolean {
  return texts.some((text) => text.includes('&'));
}
