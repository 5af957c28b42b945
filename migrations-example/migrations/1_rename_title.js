import { rename } from 'dcfg';

export const migrate = [rename('title', 'name')];
