import { box, element, fill, type Child } from '../dom.js';
import { count } from '../format.js';
import { button, failure, hint } from '../widgets.js';

export const filesName = (files: File[]): string => (files.length > 1 ? count(files.length, 'file') : files[0].name);

export function formData(files: File[]): FormData {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return body;
}

/** A browser refuses to read a file that has been saved since it was chosen, so its bytes are taken at once. */
const copyOf = async (file: File): Promise<File> => new File([await file.arrayBuffer()], file.name);

export function dropZone(
  title: string,
  advice: string,
  take: (files: File[]) => void,
  { multiple = true, beside }: { multiple?: boolean; beside?: Child } = {},
): HTMLElement {
  const input = element('input', { type: 'file', multiple, hidden: true, ariaLabel: title });
  const fault = box('');
  const receive = ([...files]: Iterable<File>): void => {
    fill(fault, files.length > 1 && !multiple && failure('Drop one file at a time.'));
    if (files.length === 1 || (files.length > 1 && multiple))
      Promise.all(files.map(copyOf)).then(take, () => fill(fault, failure(`${filesName(files)} could not be opened.`)));
  };
  input.onchange = (event): void => {
    event.stopPropagation();
    receive(input.files ?? []);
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
    fault,
  );
  zone.ondragover = (): void => zone.classList.add('over');
  zone.ondragleave = (): void => zone.classList.remove('over');
  zone.ondrop = ({ dataTransfer }): void => {
    zone.classList.remove('over');
    receive(dataTransfer?.files ?? []);
  };
  return zone;
}
