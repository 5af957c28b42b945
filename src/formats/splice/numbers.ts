const RADIXES: Record<string, number> = { '0x': 16, '0X': 16, '0o': 8, '0b': 2 };

/** A number with a point or an exponent. Text that only starts as one does, such as `3.11.0`, is none. */
const FLOAT =
  /^[-+]?(?:(?:\d[\d_]*\.[\d_]*|\.\d[\d_]*|\d[\d_]*(?=e))(?:e[-+]?\d[\d_]*)?|inf|nan)$/i;

/** Spells a finite number in the manner of the one that it replaces: base, width or a decimal point. */
export function spellNumber(value: number | bigint, old = ''): string {
  if (Object.is(value, -0)) return '-0.0';
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (!whole) {
    const text = Number.isInteger(value) ? value.toExponential() : String(value);
    // YAML 1.1 reads an exponent as a number only after a decimal point.
    return text.replace(/^(-?\d+)e/, '$1.0e');
  }
  const [, prefix, digits = ''] = /^(0[xXob]|(?=0\d+$))([\da-fA-F_]+)$/.exec(old) ?? [];
  const radix = RADIXES[prefix ?? ''];
  // YAML 1.1 reads a leading zero as octal, which only below 8 is the same number.
  if (prefix !== undefined && value >= 0 && (radix || value < 8)) {
    const text = value.toString(radix).padStart(digits.startsWith('0') ? digits.length : 0, '0');
    return prefix + (/[A-F]/.test(digits) ? text.toUpperCase() : text);
  }
  if (typeof value === 'number' && FLOAT.test(old)) return `${value}.0`;
  return old.includes('_') && /^[-+]?[\d_]+$/.test(old)
    ? String(value).replace(/\B(?=(?:\d{3})+$)/g, '_')
    : String(value);
}
