import { mountDrift } from './panels/drift/draw.js';
import { mountFailures } from './panels/failures/draw.js';
import { mountLimits } from './panels/limits/draw.js';
import { mountPoll } from './panels/poll/draw.js';
import { mountResources } from './panels/resources/draw.js';
import { mountSearch } from './panels/search/draw.js';
import { mountTimed } from './panels/timed/draw.js';
import { mountWorkers } from './panels/workers/draw.js';

mountPoll();
mountSearch();
mountTimed();
mountDrift();
mountLimits();
mountFailures();
mountResources();
mountWorkers();
