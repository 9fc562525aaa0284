import { chronometerScheduler } from 'rx-futures';

chronometerScheduler.schedule(() => console.log('on time'), 1);
