import type { JSX } from 'preact';
import { useContext, useRef } from 'preact/hooks';
import { LanguageContext } from '../../i18n/context.ts';
import { defineStrings } from '../../i18n/language.ts';
import { type LinkError, type LinkFault, readLink } from '../../store/link.ts';
import { linkFaults } from '../../store/link-faults.ts';
import './link-form.css';

const strings = defineStrings(
  { label: 'Paste a link, or the message that has it', open: 'Open' },
  { label: '粘贴链接，或含有链接的整段消息', open: '打开' },
);

interface Props {
  fault: LinkFault;
  onFault(fault: LinkFault): void;
}

/** Takes a link that could not be clicked, such as one that mail has wrapped, and goes to it. */
export function LinkForm({ fault, onFault }: Props): JSX.Element {
  const language = useContext(LanguageContext);
  const t = strings[language];
  const field = useRef<HTMLInputElement>(null);
  const open = async (isComplete: boolean): Promise<void> => {
    try {
      const { fragment } = await readLink(field.current?.value ?? '');
      location.assign(`${location.pathname}#${fragment}`);
    } catch (error) {
      if (isComplete) onFault((error as LinkError).fault);
    }
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    void open(true);
  };
  return (
    <form class="link-form" onSubmit={submit}>
      <p role={fault === 'empty' ? 'status' : 'alert'}>{linkFaults[language][fault]}</p>
      <label>
        {t.label}
        <input
          ref={field}
          autocomplete="off"
          spellcheck={false}
          onInput={({ inputType }) => open(inputType === 'insertFromPaste')}
        />
      </label>
      <button type="submit" class="button">
        {t.open}
      </button>
    </form>
  );
}
