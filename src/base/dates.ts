const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)? ?([Zz]|[-+]\d\d:?\d\d)?)?$/;

/** The moment that an ISO 8601 text names, if that exists. With no offset it is in UTC. */
export function parseIsoDate(text: string): Date | undefined {
  const [
    ,
    year,
    month,
    day,
    hour = '00',
    minute = '00',
    second = '00',
    fraction = '',
    offset = 'Z',
  ] = ISO.exec(text) ?? [];
  const local = `${year}-${month}-${day}T${hour}:${minute}:${second}.${fraction.padEnd(3, '0').slice(0, 3)}`;
  // Date rolls 30 February over into March.
  if (new Date(`${local}Z`).toJSON() !== `${local}Z`) return undefined;
  const date = new Date(local + offset.toUpperCase().replace(/(?<=\d\d)(?=\d\d)/, ':'));
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** A time of day as `HH:MM:SS`, with any fraction of a second. */
export function parseTime(text: string): string | undefined {
  const [, hour, minute, second = '00', fraction = ''] =
    /^([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(\.\d+)?)?$/.exec(text) ?? [];
  return hour && `${hour.padStart(2, '0')}:${minute}:${second}${fraction.replace(/\.?0*$/, '')}`;
}
