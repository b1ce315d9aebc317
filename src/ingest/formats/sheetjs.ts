// The build bundles this file with what it imports, which is a tenth of the size of the SheetJS package.
import { set_cptable } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';

set_cptable(codePages);

export { read, SSF, utils, type CellObject, type WorkBook, type WorkSheet } from '@e965/xlsx';
