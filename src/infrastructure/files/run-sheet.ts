import { counted } from '../../application/figures';
import type { LoaderFile } from '../../application/planning/schedule/loader-files';
import { shellWord } from '../text';

// The page that tells a person how to run the files of a load. Users' text is in the files, and never here.

/** The name of a job's deployment, or of its query, less the extension. */
export const stemOf = ({ name }: LoaderFile): string => name.replace(/(-incomplete)?\.csv$/, '');

const VERBS: Partial<Record<LoaderFile['operation'], readonly [bulk: string, single: string]>> = {
  insert: ['import', 'create'],
  update: ['update', 'update'],
  delete: ['delete', 'delete'],
};

const sf = (...words: string[]): string => `    sf ${words.map(shellWord).join(' ')} --target-org "$ORG"`;
const WAIT = ['--wait', '60'];

/** The Bulk API does not take case teams, so each member has a command. */
function oneByOne({ object, operation, rows }: LoaderFile, verb: string): string[] {
  return rows.map(({ Id, ...cells }) => {
    const pairs = Object.entries(cells).map(([column, cell]) => `${column}=${String(cell)}`);
    const row = Id ? ['--record-id', String(Id)] : [operation === 'insert' ? '--values' : '--where', pairs.join(' ')];
    return sf('data', verb, 'record', '--sobject', object, ...row);
  });
}

function instructions(file: LoaderFile): string[] {
  const { name, object, operation, needs = [], query, metadata } = file;
  const [stem, verbs] = [stemOf(file), VERBS[operation]];
  if (metadata) {
    const twin =
      verbs && needs.length === 0 ? ['', `Or else load \`${name}\`, which changes only its own columns.`] : [];
    return [sf('project', 'deploy', 'start', '--metadata-dir', stem, '--single-package', ...WAIT), ...twin];
  }
  if (!verbs) return [`**By hand:** take the steps in \`${name}\`.`];
  const isComplete = needs.length === 0 || query !== undefined;
  const lacks = needs.map(({ column, from }) => `- \`${column}\`: ${from}`);
  const spare = operation === 'delete' ? 'every column but `Id`' : 'those that only say what a cell needs';
  const fill = `**Incomplete:** in \`${name}\`, fill in these columns, remove ${spare}, and save it as \`${stem}.csv\`.`;
  if (object === 'CaseTeamMember')
    return isComplete
      ? oneByOne(file, verbs[1])
      : [fill, '', ...lacks, '', 'Load it with Data Loader, not in Bulk mode.'];
  const bulk = (...flags: string[]): string =>
    sf('data', verbs[0], 'bulk', '--sobject', object, '--file', `${stem}.csv`, ...flags, ...WAIT);
  if (query !== undefined) {
    // Both commands default to the line ending of the system that they run on.
    const seek = sf('data', 'export', 'bulk', '--query-file', `${stem}.soql`, '--output-file', `${stem}.csv`, ...WAIT);
    return ['The log lacks these Ids, so a query finds them.', '', seek, bulk()];
  }
  const load = bulk('--line-ending', 'LF', ...(operation === 'delete' ? [] : ['--column-delimiter', 'COMMA']));
  return isComplete ? [load] : [fill, '', ...lacks, '', load];
}

export class RunSheet {
  private readonly lines: string[] = [];
  private place = '';

  add(file: LoaderFile, guarded: number): void {
    const { wave, lane, object, operation, rows, notes = [] } = file;
    const place = `## Wave ${wave}, lane ${lane}`;
    if (place !== this.place) this.lines.push((this.place = place), '');
    const guard = `**Guarded:** \`guarded.csv\` lists ${counted(guarded, 'cell')} with a leading \`'\` that would be loaded too.`;
    const warnings = [...(guarded > 0 ? [guard] : []), ...notes].flatMap((note) => [note, '']);
    this.lines.push(`### ${object}, ${operation}: ${counted(rows.length, 'row')}`, '', ...warnings);
    for (const line of instructions(file)) this.lines.push(line);
    this.lines.push('');
  }

  text(title: string, ...remarks: string[]): string {
    return [
      `# ${title}`,
      '',
      ...remarks.flatMap((remark) => [remark, '']),
      'Run the waves one after another, the lanes of a wave side by side, and the steps of a lane in order. Stop at a failure.',
      "Run the commands in this folder, with `ORG` set to the org's alias.",
      '',
      'A cell with `#N/A` clears its field only in Bulk mode, which these commands use. In Data Loader, turn on',
      '"Use Bulk API", and leave "Insert null values" off: an empty cell must leave its field alone.',
      '',
      ...(this.lines.length > 0 ? this.lines : ['There is nothing to load.', '']),
    ].join('\n');
  }
}
