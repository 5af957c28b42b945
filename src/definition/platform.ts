import envPaths from 'env-paths';
import { paths } from '../base/builtins.js';
import { ConfigError } from '../base/errors.js';
import { resolvePath } from '../file/places.js';

/** The platform's config folder for an app. */
export function platformFolder(appName: string): string {
  if (typeof appName !== 'string' || /^\.\.?$|[<>:"/\\|?*]/.test(appName)) {
    const plain = String(appName)
      .replace(/^@/, '')
      .replace(/[^\w-]+/g, '-');
    throw new ConfigError(
      'DEFINITION',
      `the option appName names one folder, and ${JSON.stringify(appName)} cannot. Use a name such as "${plain}"`,
    );
  }
  const { config } = envPaths(appName, { suffix: '' });
  // The XDG specification has a relative XDG_CONFIG_HOME ignored.
  return paths.isAbsolute(config) ? config : resolvePath(`~/.config/${appName}`);
}
