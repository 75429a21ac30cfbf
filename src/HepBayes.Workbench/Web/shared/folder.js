// What the served folder holds.
import { get } from './api.js';
import { el, fill, option } from './dom.js';

export const folder = {};

export const refreshFolder = async () => Object.assign(folder, await get('api/folder'));

export const runsWithDraws = () => folder.runs.filter(run => ['converged', 'notConverged'].includes(run.stage));

export const directoryOf = path => path.slice(0, path.lastIndexOf('/') + 1);

const stages = {
  running: 'Running',
  stopped: 'Unfinished',
  notConverged: 'Not converged',
  converged: 'Converged',
  unreadable: 'Unreadable',
};

export const stageBadge = run => el(`span.badge.${run.stage}`, stages[run.stage]);

export function offerStudies(select, chosen) {
  const groups = [
    ['This folder', folder.studies],
    ['Built-in studies', folder.builtInStudies],
    ['Built-in models', folder.builtInModels],
  ].filter(([, studies]) => studies.length);
  const isListed = groups.some(([, studies]) => studies.some(study => study.path === chosen));
  fill(
    select,
    !isListed && option(chosen ?? '', chosen ?? 'Choose a study'),
    groups.map(([label, studies]) =>
      el(
        'optgroup',
        { label },
        studies.map(study => option(study.path)),
      ),
    ),
  );
  select.value = chosen ?? '';
}
