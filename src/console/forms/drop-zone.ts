import { box, element, type Child } from '../dom.js';
import { button, hint } from '../widgets.js';

export function dropZone(
  title: string,
  advice: string,
  take: (files: File[]) => void,
  ...others: Child[]
): HTMLElement {
  const input = element('input', { type: 'file', multiple: true, hidden: true });
  input.onchange = (): void => {
    if (input.files?.length) take([...input.files]);
    input.value = '';
  };
  const zone = box(
    'drop-zone',
    element('strong', {}, title),
    hint(advice),
    box(
      'actions',
      button('Choose a file', () => input.click()),
      ...others,
    ),
    input,
  );
  zone.ondragover = (): void => zone.classList.add('over');
  zone.ondragleave = (): void => zone.classList.remove('over');
  zone.ondrop = ({ dataTransfer }): void => {
    zone.classList.remove('over');
    if (dataTransfer?.files.length) take([...dataTransfer.files]);
  };
  return zone;
}
