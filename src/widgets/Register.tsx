import type { JSX } from 'preact';
import { Changed } from './Changed.tsx';
import { hex } from './format.ts';
import './register.css';

/** One bit of a register, or several that make a value. */
export type Field = { name: string; set: boolean } | { name: string; value: string | number };

interface Props {
  name: string;
  value: number;
  digits?: number;
  fields: Field[];
}

/** A register's bits by name, with the hex beside them. What has just changed is marked. */
export function Register({ name, value, digits, fields }: Props): JSX.Element {
  return (
    <div class="register" data-register={name}>
      <b>{name}</b>
      <Changed value={value}>{hex(value, digits)}</Changed>
      <span class="register-fields">
        {fields.map((field) => {
          const shown = 'set' in field ? Number(field.set) : field.value;
          return (
            <Changed key={field.name} value={shown}>
              <span class="register-field" data-field={field.name} data-set={'set' in field ? field.set : undefined}>
                {field.name}={shown}
              </span>
            </Changed>
          );
        })}
      </span>
    </div>
  );
}
