import { box, element, type Child } from '../dom.js';
import { count } from '../format.js';
import { button, hint } from '../widgets.js';

export const filesName = (files: File[]): string => (files.length > 1 ? count(files.length, 'file') : files[0].name);

export function formData(files: File[]): FormData {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return body;
}

export function dropZone(
  title: string,
  advice: string,
  take: (files: File[]) => void,
  { multiple = true, beside }: { multiple?: boolean; beside?: Child } = {},
): HTMLElement {
  const input = element('input', { type: 'file', multiple, hidden: true });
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
      beside,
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
