import { MaskwrightError } from '../../shared/errors.js';
import type { Column } from '../catalog.js';
import { keepsZone } from './column-types.js';

// The driver's dates have milliseconds only and lose their zone, so the server prints and parses them.

const SECONDS = 'SYYYY-MM-DD HH24:MI:SS';
const FRACTION = `${SECONDS}.FF9`;
const OFFSET = `${FRACTION} TZH:TZM`;
/** The length of what `toServer` gives before the zone. */
const INSTANT_CHARS = ' 2000-01-01 00:00:00.000000000 +00:00'.length;

/** The session's time zone is UTC, so that is how a TIMESTAMP WITH LOCAL TIME ZONE prints. */
export function printed(value: string, column: Column): string {
  if (column.type.name === 'DATE') return `TO_CHAR(${value}, '${SECONDS}')`;
  if (!keepsZone(column)) return `TO_CHAR(${value}, '${FRACTION}')`;
  // One format cannot have both an offset and a region.
  return `(TO_CHAR(${value}, '${OFFSET}') || TO_CHAR(${value}, ' TZR'))`;
}

/** An offset fixes the instant even in the hour that a region has twice. */
export function parsed(text: string, column: Column): string {
  if (column.type.name === 'DATE') return `TO_DATE(${text}, '${SECONDS}')`;
  if (column.type.kind === 'timestamp') return `TO_TIMESTAMP(${text}, '${FRACTION}')`;
  const instant = `TO_TIMESTAMP_TZ(SUBSTR(${text}, 1, ${INSTANT_CHARS}), '${OFFSET}')`;
  return `(${instant} AT TIME ZONE COALESCE(TO_CHAR(SUBSTR(${text}, ${INSTANT_CHARS + 2})), '+00:00'))`;
}

const PRINTED = /^ ?(-?)(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)(?:\.(\d+))?(?: ([+-]\d\d:\d\d) (\S+))?$/;

/** A region follows in square brackets, as in RFC 9557. */
export function fromServer(text: string, { type }: Column): string {
  const [, sign, seconds, digits = '', offset = '+00:00', zone = offset] = PRINTED.exec(text) ?? [];
  if (!seconds) throw new MaskwrightError('failed', `the server printed a ${type.name} in an unknown form`);
  const fraction = digits.replace(/0+$/, '');
  const shownOffset = type.kind === 'timestamp' ? '' : offset.replace(/^\+00:00$/, '+00');
  const region = /^[+-]\d/.test(zone) ? '' : `[${zone}]`;
  return `${seconds}${fraction && `.${fraction}`}${shownOffset}${sign && ' BC'}${region}`;
}

const EXACT = /^(\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(?:([+-]\d\d)(:\d\d)?)?( BC)?(?:\[(.+)\])?$/;

export function toServer(text: string, { type }: Column): string {
  const [, seconds, fraction = '', hours = '+00', minutes = ':00', era, region] = EXACT.exec(text) ?? [];
  if (!seconds) throw new MaskwrightError('failed', `a value is beyond the range of ${type.name}`);
  const whole = `${era ? '-' : '+'}${seconds}`;
  if (type.name === 'DATE') return whole;
  const fine = `${whole}.${fraction.padEnd(9, '0')}`;
  return type.kind === 'timestamp' ? fine : `${fine} ${hours}${minutes} ${region ?? hours + minutes}`;
}
