// Asks for the name of a new study.
import { post } from './api.js';
import { $, fill, onSubmit } from './dom.js';
import { problemLines } from './notices.js';
import { go } from './place.js';

function ask(title, label, suggestion, create) {
  $('#name-title').textContent = title;
  $('#name-label').textContent = label;
  $('#name').value = suggestion;
  fill($('#name-problems'));
  onSubmit($('#name-dialog form'), async () => {
    try {
      const { path } = await create($('#name').value.trim());
      $('#name-dialog').close();
      go({ screen: 'model', study: path });
    } catch (error) {
      fill($('#name-problems'), problemLines(error));
    }
  });
  $('#name-dialog').showModal();
  $('#name').select();
}

const firstModel = `# An outbreak in a closed population.

time in days

param beta = 0.5 "Transmission rate"
param gamma = 0.2 "Recovery rate"

state S = 990 "Susceptible"
state I = 10 "Infectious"
state R = 0 "Recovered"
infected I

infection contact: S -> I = beta * S * I / (S + I + R)
flow recovery: I -> R = gamma * I
`;

export const askForNewStudy = () =>
  ask('New study', 'Name of its file', 'study.hb', name =>
    post('api/study/new', { path: name.endsWith('.hb') ? name : `${name}.hb`, text: firstModel }),
  );

export const askForCopy = study =>
  ask(`Copy ${study}`, 'A new folder for the study, its model and its data', `my-${study}`, folder =>
    post('api/study/copy', { study, folder }),
  );
