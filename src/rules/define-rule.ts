import { z } from 'zod';
import type { ColumnType, ValueKind } from '../shared/column-type.js';
import { MaskwrightError } from '../shared/errors.js';
import { valueRule, type RuleDefinition } from './definition.js';
import { cannotMask } from './failures.js';
import type { RandomSource } from './keyed/keyed-random.js';
import { commonOptions, type Scalar } from './options.js';
import { canonicalizer, equality, typeVariant } from './values/canonical.js';
import { cutToFit, roomOf, UNBOUNDED, widthVariant } from './values/text.js';

export type { RandomSource };

const DRAWS = 100;

/** Its type is that of its default. */
export interface UserOption<Value extends Scalar = Scalar> {
  description: string;
  default: Value;
}

type Widened<Value> = Value extends string ? string : Value extends number ? number : boolean;

export interface UserRuleContext<Options extends Record<string, UserOption>> {
  /** Repeats for the same key, rule, scope and value. Take all chance from here. */
  random: RandomSource;
  options: { [Name in keyof Options]: Widened<Options[Name]['default']> };
  columnType: ColumnType;
}

export interface UserRule<Options extends Record<string, UserOption>> {
  /** Lower-case letters, digits and underscores. */
  name: string;
  summary: string;
  /** The kinds of column that it takes; text by default. */
  kinds?: readonly ValueKind[];
  options?: Options;
  /** Allows a result equal to the original. By default `mask` is asked again, and the run checks all rows. */
  mayKeep?: boolean;
  /** About how many different results there are. Give it to allow the rule under a unique index. */
  capacity?: number;
  /** Gets canonical text without padding. To refuse a value, throw. */
  mask: (value: string, context: UserRuleContext<Options>) => string | null;
}

function schemaOf({ default: fallback, description }: UserOption): z.ZodType {
  if (typeof fallback === 'number') return z.number().default(fallback).describe(description);
  if (typeof fallback === 'boolean') return z.boolean().default(fallback).describe(description);
  return z.string().default(fallback).describe(description);
}

function checkDefinition({
  name,
  options = {},
  mask,
}: {
  name: string;
  options?: object;
  mask: unknown;
}): void {
  const taken = Object.keys(options).find((option) => option in commonOptions);
  let mistake: string | undefined;
  if (!/^[a-z][a-z0-9_]*$/.test(name ?? ''))
    mistake = 'needs a name of lower-case letters, digits and underscores';
  else if (typeof mask !== 'function') mistake = 'needs a function "mask"';
  else if (taken) mistake = `cannot have an option "${taken}", which every rule has already`;
  if (mistake) throw new MaskwrightError('usage', `Rule "${name}" ${mistake}.`);
}

/** Makes a rule of a function. Blanks, padding, scope, mappings, `onError` and fitting work as for any rule. */
export function defineRule<Options extends Record<string, UserOption> = Record<never, UserOption>>(
  rule: UserRule<Options>,
): RuleDefinition {
  checkDefinition(rule);
  const { name, summary, kinds = ['text'], capacity } = rule;
  return valueRule({
    name,
    summary,
    kinds,
    keepsUnique: capacity !== undefined,
    options: Object.fromEntries(
      Object.entries(rule.options ?? {}).map(([option, spec]) => [option, schemaOf(spec)]),
    ),
    build({ options, target: { type, nullable } }) {
      const room = roomOf(type);
      const canonical = canonicalizer(type);
      const same = equality(type);
      const mayKeep = (rule.mayKeep ?? false) || ['json', 'xml', 'array', 'other'].includes(type.kind);

      function attempt(value: string, random: RandomSource): string | null {
        let result: unknown;
        try {
          result = rule.mask(value, {
            random,
            options: options as UserRuleContext<Options>['options'],
            columnType: type,
          });
        } catch {
          // The message of a user's error may quote the value.
          cannotMask('its function threw an error');
        }
        if (result === null)
          return nullable ? null : cannotMask('its function gave NULL for a NOT NULL column');
        if (typeof result !== 'string') cannotMask('its function gave neither a string nor null');
        return (
          canonical(cutToFit(result, room)) ?? cannotMask(`its function gave no value of type ${type.name}`)
        );
      }

      return {
        mayKeep,
        fillsBlanks: true,
        variant: widthVariant(UNBOUNDED, room) + typeVariant(type),
        distinct:
          capacity === undefined ? undefined : { kind: 'retry', capacity, firstAttemptCapacity: capacity },
        mask(value, random) {
          for (let draw = 0; draw < DRAWS; draw++) {
            const mask = attempt(value, random);
            if (mask === null || mayKeep || value === '' || !same(mask, value)) return mask;
          }
          return cannotMask('its function gives the original back, which needs "mayKeep"');
        },
      };
    },
  });
}
